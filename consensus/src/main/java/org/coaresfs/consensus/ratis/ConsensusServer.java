package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's part in its volume's Raft group, and its consensus service. Only voters, past and
 * present, run Ratis; the others point callers onward. Starting and stopping are guarded by this.
 */
public final class ConsensusServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConsensusServer.class);
  private static final long LEADER_DUTY_MILLIS = 250;
  private static final long FOLLOWER_DUTY_MILLIS = 1000;

  /** Hears of each start of Ratis, which may come long after {@link #start}, or never. */
  public interface Starts {
    /** Ratis is about to bind its port. */
    default void before() throws IOException {}

    /** Ratis runs, and its log is on disk. */
    default void after() throws IOException {}
  }

  private record Running(Engine engine, Leader leader) {}

  private final ServerSettings settings;
  private final KnownView known;
  private final Transport transport;
  private final Starts starts;

  /** Runs {@link #attend}. It has one thread, since a tick wakes every thread of its pool. */
  private final ScheduledThreadPoolExecutor clock = pool(1);

  /** One thread each for starting Ratis and moving voters, which both block. */
  private final ScheduledThreadPoolExecutor duties = pool(2);

  private final AtomicReference<CompletableFuture<Void>> enlisting =
      new AtomicReference<>(completedFuture(null));
  private volatile @Nullable Running running;
  private volatile boolean closed;

  /** Every view that is decided is given to {@code known}, whose listeners must not block. */
  public ConsensusServer(ServerSettings settings, KnownView known, Transport transport) {
    this(settings, known, transport, new Starts() {});
  }

  public ConsensusServer(
      ServerSettings settings, KnownView known, Transport transport, Starts starts) {
    this.starts = starts;
    this.settings = settings;
    this.known = known;
    this.transport = transport;
  }

  private static ScheduledThreadPoolExecutor pool(int threads) {
    return new ScheduledThreadPoolExecutor(
        threads,
        new DefaultThreadFactory("consensus", true),
        new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Starts Ratis if this node has voted before, or is one of the volume's first voters. */
  public void start() throws IOException {
    if (!founders().isEmpty() || Files.exists(settings.logDirectory())) {
      run();
    }
    clock.execute(this::tick);
  }

  private void tick() {
    attend();
    boolean leads = alive().filter(run -> run.engine().isLeader()).isPresent();
    clock.schedule(
        this::tick, leads ? LEADER_DUTY_MILLIS : FOLLOWER_DUTY_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** Whether a Raft log is on disk here. */
  public boolean hasLog() throws IOException {
    if (!Files.isDirectory(settings.logDirectory())) {
      return false;
    }
    try (Stream<Path> groups = Files.list(settings.logDirectory())) {
      return groups.findAny().isPresent();
    }
  }

  public boolean isLeader() {
    return alive().filter(run -> run.leader().isInOffice()).isPresent();
  }

  /** The voters as this node knows them; none unless it runs Ratis. */
  public List<NodeId> voters() {
    return alive().stream().flatMap(run -> run.engine().voters().stream()).map(Member::id).toList();
  }

  /**
   * Serves a {@link Service#CONSENSUS} call, without blocking for more than a read of the state.
   */
  public CompletableFuture<Bytes> handle(Bytes payload) {
    Call.Envelope envelope = Call.Envelope.decode(payload);
    if (envelope.call() instanceof Call.Stand) {
      return completedFuture(
          new Answer(Optional.of(standing().encode()), Optional.empty(), Optional.empty())
              .encode());
    }
    CompletableFuture<Optional<Bytes>> served =
        envelope.call() instanceof Call.Enlist
            ? enlist().thenApply(done -> Optional.of(Result.of(out -> {})))
            : alive()
                .map(run -> run.leader().serve(envelope.call(), payload.length()))
                .orElseGet(() -> completedFuture(Optional.empty()));
    return served.thenApply(
        result -> {
          Optional<Member> leader =
              result.isPresent() ? Optional.empty() : alive().flatMap(run -> run.engine().leader());
          return new Answer(
                  result,
                  leader,
                  Optional.of(known.get()).filter(view -> view.revision() > envelope.revision()))
              .encode();
        });
  }

  /** Does not block. */
  public Standing standing() {
    return alive()
        .map(run -> run.engine().standing())
        .orElseGet(
            () -> new Standing(Standing.Role.ABSENT, 0, Optional.empty(), 0, -1, List.of(), false));
  }

  private CompletableFuture<Void> enlist() {
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Void> last = Objects.requireNonNull(enlisting.get());
    if (last.isDone() && enlisting.compareAndSet(last, started)) {
      duties.execute(
          () -> {
            try {
              run();
              started.complete(null);
            } catch (IOException | RuntimeException e) {
              LOG.error("This node cannot vote: {}", e.getMessage());
              started.completeExceptionally(
                  new NodeException(NodeException.Kind.FAILED, String.valueOf(e.getMessage()), e));
            }
          });
    }
    return Objects.requireNonNull(enlisting.get());
  }

  private synchronized void run() throws IOException {
    if (closed || alive().isPresent()) {
      return;
    }
    long quietMillis = running == null ? ManagementFactory.getRuntimeMXBean().getUptime() : 0;
    stop();
    outwaitOldPromise(quietMillis);
    Files.createDirectories(settings.logDirectory());
    starts.before();
    Machine machine =
        new Machine(
            settings.stateDirectory(),
            this::decided,
            () -> clock.execute(this::attend),
            this::failed);
    Engine engine = new Engine(settings, known.get().volume(), founders(), machine);
    running = new Running(engine, new Leader(settings, engine, transport));
    starts.after();
  }

  /**
   * A restart forgets whom this node last heard from, and a leader may be reading on the strength
   * of that.
   */
  private static void outwaitOldPromise(long quietMillis) throws IOException {
    try {
      Thread.sleep(Math.max(0, Appender.READ_LEASE.toMillis() - quietMillis));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while starting Raft");
    }
  }

  private List<Member> founders() {
    Configuration current = known.get().current();
    return current.index() == 0 && isWanted() ? VoterPlan.wanted(current) : List.of();
  }

  private boolean isWanted() {
    return VoterPlan.wanted(known.get().current()).stream()
        .anyMatch(member -> member.id().equals(settings.self()));
  }

  private void decided(View view) {
    known.learn(view);
    clock.execute(this::attend);
  }

  private void failed(IOException failure) {
    if (!closed) {
      settings.onFailure().accept(failure);
    }
  }

  /** Work that fails, mostly because the leader has changed, is tried again. */
  private void attend() {
    Running run = running;
    try {
      if (run != null && run.engine().isAlive()) {
        run.engine().shortenLog();
        run.leader().attend(known.get(), duties);
      } else if (run != null && isWanted()) {
        // Ratis stops a server that asks for votes just before it is added again.
        enlist();
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Raft's upkeep failed, and will be tried again: {}", e.toString());
    }
  }

  private Optional<Running> alive() {
    return Optional.ofNullable(running).filter(run -> run.engine().isAlive());
  }

  private synchronized void stop() throws IOException {
    Running last = running;
    running = null;
    if (last != null) {
      last.engine().close();
    }
  }

  @Override
  public void close() throws IOException {
    closed = true;
    try {
      stop();
    } finally {
      clock.shutdownNow();
      duties.shutdownNow();
    }
  }
}
