package org.coaresfs.consensus.ratis;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Keeps a node's Ratis server running and sound, on threads of its own. Each kind of work that
 * blocks is queued at most once. The faults are guarded by this.
 */
final class Supervisor implements Events, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final long LEADER_DUTY_MILLIS = 250;
  private static final long FOLLOWER_DUTY_MILLIS = 1000;
  private static final long HOUSEKEEPING_SECONDS = 3;
  private static final Duration SCRUB_INTERVAL = Duration.ofHours(6);
  private static final Duration MEND_INTERVAL = Duration.ofMinutes(1);
  private static final Duration SUSPICION_INTERVAL = Duration.ofSeconds(10);

  /** So many faults within the window show one that no restart mends. */
  private static final int MAX_FAULTS = 5;

  private static final Duration FAULT_WINDOW = Duration.ofMinutes(10);

  private interface Work<T> {
    T run() throws IOException;
  }

  private final Seat seat;
  private final Runner runner;
  private final Scrub scrub;

  /** Runs {@link #attend}. It has one thread, since a tick wakes every thread of its pool. */
  private final ScheduledThreadPoolExecutor clock = pool(1);

  /** One thread for each duty, and one for moving voters. */
  private final ScheduledThreadPoolExecutor duties = pool(6);

  private final Duty<Boolean> starting = new Duty<>();
  private final Duty<Boolean> restarting = new Duty<>();
  private final Duty<Boolean> rebuilding = new Duty<>();
  private final Duty<Boolean> housekeeping = new Duty<>();
  private final Duty<Findings> scrubbing = new Duty<>();
  private final Queue<Long> faultsAtNanos = new ArrayDeque<>();
  private volatile boolean restartIsDue;
  private volatile boolean suspicious;
  private volatile long scrubbedAtNanos = System.nanoTime() - SUSPICION_INTERVAL.toNanos();
  private volatile boolean closed;

  Supervisor(Seat seat, ConsensusServer.Starts starts) {
    this.seat = seat;
    runner = new Runner(seat, starts, this);
    scrub = new Scrub(seat, runner);
  }

  private static ScheduledThreadPoolExecutor pool(int threads) {
    return new ScheduledThreadPoolExecutor(
        threads,
        new DefaultThreadFactory("consensus", true),
        new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Work of which one run is under way at a time. Its future is guarded by this. */
  private final class Duty<T> {
    private @Nullable CompletableFuture<T> last;

    synchronized CompletableFuture<T> join(String failed, Work<T> work) {
      if (last == null || last.isDone()) {
        CompletableFuture<T> next = new CompletableFuture<>();
        last = next;
        duties.execute(
            () -> {
              try {
                next.complete(work.run());
              } catch (IOException | RuntimeException e) {
                LOG.atLevel(closed ? Level.DEBUG : Level.WARN)
                    .log("{}: {}", failed, e.getMessage());
                next.completeExceptionally(
                    new NodeException(
                        NodeException.Kind.FAILED, String.valueOf(e.getMessage()), e));
              }
            });
      }
      return last;
    }
  }

  void start(boolean withRatis) throws IOException {
    if (withRatis) {
      runner.start();
    }
    clock.execute(this::tick);
    clock.scheduleWithFixedDelay(
        () -> housekeeping.join("The lead was not handed over", this::keepHouse),
        HOUSEKEEPING_SECONDS,
        HOUSEKEEPING_SECONDS,
        TimeUnit.SECONDS);
  }

  Optional<Run> alive() {
    return runner.alive();
  }

  Standing standing() {
    Optional<Run> run = alive();
    // A former voter has nothing to rebuild from until it is added again.
    boolean idle = !seat.isWanted() && run.filter(Run::hearsLeader).isEmpty();
    if (runner.isRebuilding() && (idle || run.isEmpty())) {
      return Standing.without(idle ? Standing.Role.ABSENT : Standing.Role.REBUILDING);
    }
    try {
      return run.map(now -> now.standing(scrub.hasFoundDamage()))
          .orElseGet(() -> Standing.without(Standing.Role.ABSENT));
    } catch (IllegalArgumentException | IllegalStateException e) {
      LOG.debug("Ratis closed its log while it was asked", e);
      return Standing.without(Standing.Role.ABSENT);
    }
  }

  /** Completes when Ratis has been started. */
  CompletableFuture<?> enlist() {
    return starting.join(
        "This node cannot vote",
        () -> {
          runner.start();
          return true;
        });
  }

  CompletableFuture<Findings> scrub() {
    return scrubbing.join(
        "The scrub of the namespace failed",
        () -> {
          suspicious = false;
          try {
            return scrub.pass();
          } finally {
            scrubbedAtNanos = System.nanoTime();
          }
        });
  }

  private void tick() {
    attend();
    boolean leads = alive().filter(run -> run.engine().isLeader()).isPresent();
    clock.schedule(
        this::tick,
        leads || runner.isRebuilding() ? LEADER_DUTY_MILLIS : FOLLOWER_DUTY_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  /** Work that fails, mostly because the leader has changed, is tried again. */
  private void attend() {
    try {
      // Ratis also stops a server that asks for votes just before it is added again.
      if (restartIsDue || (runner.isDown() && seat.isWanted())) {
        restarting.join("Raft could not be restarted", this::restart);
      } else if (runner.isRebuilding()) {
        rebuilding.join("The rebuild failed, and will be tried again", this::rebuild);
      } else if (isScrubDue()) {
        scrub();
      }
      Optional<Run> run = alive();
      if (run.isPresent()) {
        run.get().attend();
        run.get().leader().attend(seat.known().get(), duties);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Raft's upkeep failed, and will be tried again: {}", e.toString());
    }
  }

  /** A leader whose disk is full refuses new names, which another voter could take. */
  private boolean keepHouse() throws IOException {
    runner.bearWitness();
    Optional<Run> run = alive().filter(now -> now.leader().isInOffice());
    if (run.isPresent() && seat.settings().diskFull().getAsBoolean()) {
      Optional<Member> successor = seat.survey(run.get().engine().voters()).soundestWithSpace();
      if (successor.isPresent()) {
        LOG.info("This node's disk is full, so it hands the lead to {}", successor.get());
        Waiter.BLOCKING.await(run.get().leader().handOver(successor.get()));
      }
    }
    return true;
  }

  private boolean isScrubDue() {
    Duration interval = suspicious ? SUSPICION_INTERVAL : SCRUB_INTERVAL;
    if (scrub.hasFoundDamage()) {
      boolean hasPeers = alive().filter(run -> run.engine().voters().size() > 1).isPresent();
      interval = hasPeers ? MEND_INTERVAL : SCRUB_INTERVAL;
    }
    return System.nanoTime() - scrubbedAtNanos > interval.toNanos();
  }

  private boolean restart() throws IOException {
    try {
      if (restartIsDue) {
        runner.restart(() -> restartIsDue = false);
      } else {
        runner.start();
      }
      return true;
    } catch (IOException | RuntimeException e) {
      countFault(e instanceof IOException io ? io : new IOException(e.getMessage(), e));
      throw e;
    }
  }

  private boolean rebuild() throws IOException {
    runner.rebuild();
    return true;
  }

  private synchronized void countFault(IOException cause) {
    long now = System.nanoTime();
    faultsAtNanos.removeIf(at -> now - at > FAULT_WINDOW.toNanos());
    faultsAtNanos.add(now);
    if (faultsAtNanos.size() >= MAX_FAULTS) {
      faultsAtNanos.clear();
      cannotWrite(cause);
    }
  }

  @Override
  public void decided(View view) {
    seat.known().learn(view);
    clock.execute(this::attend);
  }

  @Override
  public void leads() {
    clock.execute(this::attend);
  }

  @Override
  public void broke(IOException cause) {
    countFault(cause);
    needsRestart(String.valueOf(cause.getMessage()));
  }

  @Override
  public void cannotWrite(IOException cause) {
    if (!closed) {
      seat.settings().onFailure().accept(cause);
    }
  }

  @Override
  public void suspects(IOException cause) {
    if (!suspicious && !scrub.hasFoundDamage()) {
      LOG.warn("Scrubbing the namespace, since a read failed: {}", cause.getMessage());
      suspicious = true;
    }
  }

  @Override
  public void needsRestart(String why) {
    if (!restartIsDue && !closed) {
      LOG.warn("Restarting Raft on this node: {}", why);
      restartIsDue = true;
      clock.execute(this::attend);
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    try {
      runner.close();
    } finally {
      clock.shutdownNow();
      duties.shutdownNow();
    }
  }
}
