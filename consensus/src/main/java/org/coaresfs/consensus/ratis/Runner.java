package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.consensus.disk.Inspection;
import org.coaresfs.consensus.disk.Loss;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts and stops Ratis. Each start inspects the files, so a restart is also how any damage is
 * mended. The methods that block are guarded by this; the others read volatile fields.
 */
final class Runner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Runner.class);

  /** A vote that is still on its way is counted within this time, or never. */
  private static final Duration LONGEST_ELECTION = RatisSettings.ELECTION_TIMEOUT.multipliedBy(2);

  private static final Duration LONGEST_STOP = Duration.ofMinutes(2);

  private final Seat seat;
  private final ConsensusServer.Starts starts;
  private final Events events;
  private volatile @Nullable Run run;

  /** What the last inspection found, while Ratis cannot start for want of a term. */
  private volatile Inspection.@Nullable Outcome termless;

  private volatile boolean begun;
  private volatile boolean rotten;
  private volatile boolean closed;
  private boolean ranHere;
  private Witness noted = Witness.NONE;
  private long inspectedAtNanos;

  Runner(Seat seat, ConsensusServer.Starts starts, Events events) {
    this.seat = seat;
    this.starts = starts;
    this.events = events;
  }

  Optional<Run> alive() {
    return Optional.ofNullable(run).filter(now -> now.engine().isAlive());
  }

  /** Whether Ratis has ended by itself, or a later start of it has failed. */
  boolean isDown() {
    return begun && termless == null && alive().isEmpty();
  }

  boolean isRebuilding() {
    return termless != null || alive().flatMap(Run::rebuild).isPresent();
  }

  /** Whether it has started from a damaged snapshot. */
  boolean isRotten() {
    return rotten;
  }

  synchronized void start() throws IOException {
    if (alive().isEmpty() && termless == null) {
      restart();
    }
  }

  void restart() throws IOException {
    restart(() -> {});
  }

  /**
   * @param stopped runs once the last run can report nothing more
   */
  synchronized void restart(Runnable stopped) throws IOException {
    if (closed) {
      return;
    }
    stop();
    stopped.run();
    long quietMillis = ranHere ? 0 : ManagementFactory.getRuntimeMXBean().getUptime();
    long quietSinceNanos = System.nanoTime() - TimeUnit.MILLISECONDS.toNanos(quietMillis);
    Inspection.Outcome found =
        Inspection.of(
            seat.files(), seat.background(ranHere || starts.ranBefore(), starts.witness()));
    inspectedAtNanos = System.nanoTime();
    rotten = found.rotten();
    if (found.promises().term().isEmpty()) {
      LOG.warn("This node has lost its Raft term and vote, and asks the other voters for theirs");
      termless = found;
      begun = true;
      return;
    }
    outwaitOldPromise(quietSinceNanos);
    launch(found);
  }

  private void launch(Inspection.Outcome found) throws IOException {
    termless = null;
    found.promises().restore();
    starts.before();
    ranHere = true;
    run = new Run(seat, found, seat.founders(), events);
    begun = true;
    starts.after();
  }

  /** Takes the next step of a rebuild, if one is under way. It may wait for the other voters. */
  void rebuild() throws IOException {
    Inspection.Outcome found = termless;
    Optional<Run> now = alive().filter(each -> each.rebuild().isPresent());
    if (found != null && seat.isWanted()) {
      learnTerm(found);
    } else if (now.isPresent() && (seat.isWanted() || now.get().hearsLeader())) {
      catchUp(now.get(), now.get().rebuild().orElseThrow());
    }
  }

  /** The vote of that term counts as cast. */
  private synchronized void learnTerm(Inspection.Outcome found) throws IOException {
    if (closed || System.nanoTime() - inspectedAtNanos < LONGEST_ELECTION.toNanos()) {
      return;
    }
    OptionalLong term = seat.survey(List.of()).highestTerm();
    if (term.isPresent() && found.equals(termless)) {
      long seen = found.loss().map(Loss::seen).orElse(found.last()).max(found.last()).term();
      found.promises().assume(Math.max(term.getAsLong(), seen), seat.self().toString());
      launch(found);
    }
  }

  private void catchUp(Run now, Rebuild rebuild) throws IOException {
    if (!now.isRebuilt() && rebuild.needsLaterChange()) {
      Optional<Loss> narrowed = rebuild.learn(seat.survey(now.engine().voters()));
      synchronized (this) {
        if (narrowed.isPresent() && now.equals(run)) {
          narrowed.get().write(seat.files());
        }
      }
      try {
        if (now.hearsLeader()) {
          rebuild.committed(seat.commit());
        }
      } catch (NoLeaderException e) {
        LOG.info("The rebuild waits for a leader: {}", e.getMessage());
      }
    }
    synchronized (this) {
      if (now.equals(run) && now.isRebuilt() && !now.engine().voters().isEmpty()) {
        noted = now.witness();
        starts.note(noted);
        Loss.forget(seat.files());
        LOG.warn("This node's Raft state is whole again");
        restart();
      }
    }
  }

  /**
   * A restart forgets whom this node last heard from, and a leader may be reading on the strength
   * of that.
   */
  private static void outwaitOldPromise(long quietSinceNanos) throws IOException {
    try {
      TimeUnit.NANOSECONDS.sleep(
          Appender.READ_LEASE.toNanos() - (System.nanoTime() - quietSinceNanos));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while starting Raft");
    }
  }

  private void stop() throws IOException {
    Run last = run;
    run = null;
    termless = null;
    if (last != null) {
      closeInTime(last);
      bearWitness(last);
    }
  }

  /** Ratis never stops if reading its log fails meanwhile, and no other run may start beside it. */
  private void closeInTime(Run last) throws IOException {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Thread closer =
        new Thread(
            () -> {
              try {
                last.close();
                ended.complete(true);
              } catch (IOException | RuntimeException e) {
                ended.completeExceptionally(e);
              }
            },
            "raft-stop");
    closer.setDaemon(true);
    closer.start();
    ended.completeOnTimeout(false, LONGEST_STOP.toSeconds(), TimeUnit.SECONDS);
    if (!Waiter.BLOCKING.await(ended)) {
      closed = true;
      IOException stuck =
          new IOException("Raft has not stopped in " + LONGEST_STOP.toSeconds() + " s");
      events.cannotWrite(stuck);
      throw stuck;
    }
  }

  /** Notes how far the voter has come, if that has changed. */
  synchronized void bearWitness() {
    alive().ifPresent(this::bearWitness);
  }

  private void bearWitness(Run now) {
    Witness seen = now.witness();
    try {
      if (!seen.equals(noted) && now.rebuild().isEmpty()) {
        starts.note(seen);
        noted = seen;
      }
    } catch (IOException e) {
      LOG.warn("Raft's progress could not be noted: {}", e.getMessage());
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    synchronized (this) {
      stop();
    }
  }
}
