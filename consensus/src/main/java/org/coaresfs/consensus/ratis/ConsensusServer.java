package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.coaresfs.consensus.names.Access;
import org.coaresfs.consensus.state.NamespaceState;
import org.coaresfs.consensus.wire.Answer;
import org.coaresfs.consensus.wire.Call;
import org.coaresfs.consensus.wire.Command;
import org.coaresfs.consensus.wire.Query;
import org.coaresfs.consensus.wire.Result;
import org.coaresfs.consensus.wire.Submission;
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
  private static final long DUTY_MILLIS = 250;
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(2500);
  private static final int ROOT_MODE = 0755;

  /** Hears of each start of Ratis, which may come long after {@link #start}, or never. */
  public interface Starts {
    /** Ratis is about to bind its port. */
    default void before() throws IOException {}

    /** Ratis runs, and its log is on disk. */
    default void after() throws IOException {}
  }

  private record Running(Engine engine, Appender appender, VoterMover mover) {}

  private final ServerSettings settings;
  private final KnownView known;
  private final Transport transport;
  private final Starts starts;

  /**
   * One thread each for starting Ratis, keeping the clock going and moving voters, which all may
   * block.
   */
  private final ScheduledThreadPoolExecutor duties =
      new ScheduledThreadPoolExecutor(
          3, new DefaultThreadFactory("consensus", true), new ThreadPoolExecutor.DiscardPolicy());

  private final AtomicBoolean moving = new AtomicBoolean();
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

  /** Starts Ratis if this node has voted before, or is one of the volume's first voters. */
  public void start() throws IOException {
    if (!founders().isEmpty() || Files.exists(settings.logDirectory())) {
      run();
    }
    duties.scheduleWithFixedDelay(this::lead, DUTY_MILLIS, DUTY_MILLIS, TimeUnit.MILLISECONDS);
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
    return leading().isPresent();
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
    CompletableFuture<Optional<Bytes>> served =
        envelope.call() instanceof Call.Enlist
            ? enlist().thenApply(done -> Optional.of(Result.of(out -> {})))
            : leading()
                .map(run -> serve(run, envelope.call(), payload.length()))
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

  private CompletableFuture<Optional<Bytes>> serve(Running run, Call call, int bytes) {
    if (call instanceof Call.Submit submit) {
      Submission submission = submit.submission();
      // The refusal goes through the log, in case an earlier try of this command has been applied.
      return run.appender()
          .submit(
              submission.command().grows() && settings.diskFull().getAsBoolean()
                  ? submission.refused()
                  : submission,
              bytes);
    } else if (call instanceof Call.Ask ask) {
      return !ask.throughLog() && run.appender().mayRead()
          ? answer(run, ask.query())
          : run.appender()
              .prove()
              .thenCompose(
                  leads -> leads ? answer(run, ask.query()) : completedFuture(Optional.empty()));
    }
    return completedFuture(Optional.of(Result.of(out -> out.signed(run.mover().movedTo()))));
  }

  private CompletableFuture<Optional<Bytes>> answer(Running run, Query query) {
    try {
      return completedFuture(run.engine().machine().read(state -> state.answer(query)));
    } catch (IOException e) {
      settings.onFailure().accept(e);
      return failedFuture(e);
    }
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
    stop();
    outwaitOldPromise();
    Files.createDirectories(settings.logDirectory());
    starts.before();
    Machine machine =
        new Machine(
            settings.stateDirectory(),
            this::decided,
            () -> duties.execute(this::lead),
            this::failed);
    Engine engine = new Engine(settings, known.get().volume(), founders(), machine);
    Appender appender = new Appender(engine);
    running =
        new Running(engine, appender, new VoterMover(settings.self(), engine, appender, transport));
    starts.after();
  }

  /**
   * A restart forgets whom this node last heard from, and a leader may be reading on the strength
   * of that.
   */
  private static void outwaitOldPromise() throws IOException {
    try {
      Thread.sleep(
          Math.max(
              0,
              Appender.READ_LEASE.toMillis() - ManagementFactory.getRuntimeMXBean().getUptime()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while starting Raft");
    }
  }

  private List<Member> founders() {
    Configuration current = known.get().current();
    List<Member> wanted = VoterPlan.wanted(current);
    return current.index() == 0
            && wanted.stream().anyMatch(member -> member.id().equals(settings.self()))
        ? wanted
        : List.of();
  }

  private void decided(View view) {
    known.learn(view);
    duties.execute(this::lead);
  }

  private void failed(IOException failure) {
    if (!closed) {
      settings.onFailure().accept(failure);
    }
  }

  /** The leader's duties. One that fails, mostly because the leader has changed, is tried again. */
  private void lead() {
    Optional<Running> leading = alive().filter(run -> run.engine().isLeader());
    if (leading.isEmpty()) {
      return;
    }
    Running run = leading.get();
    try {
      Optional<View> view = run.engine().machine().view();
      if (view.isEmpty()) {
        found(run);
        return;
      }
      NamespaceState.Need need =
          run.engine().machine().read(NamespaceState::need).orElse(NamespaceState.Need.NONE);
      if (need == NamespaceState.Need.WORK
          || (need == NamespaceState.Need.TIME && run.appender().proofAgeNanos() > TICK_NANOS)) {
        run.appender().prove();
      }
      if (moving.compareAndSet(false, true)) {
        duties.execute(() -> moveVoters(run, view.get()));
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("The Raft leader's upkeep failed, and will be tried again: {}", e.toString());
    }
  }

  private void moveVoters(Running run, View view) {
    try {
      run.mover().follow(view);
    } catch (IOException | RuntimeException e) {
      LOG.info("Moving the Raft voters failed, and will be tried again: {}", e.toString());
    } finally {
      moving.set(false);
    }
  }

  private void found(Running run) throws IOException {
    Path home = settings.logDirectory();
    Access root =
        new Access(
            ROOT_MODE,
            (Integer) Files.getAttribute(home, "unix:uid"),
            (Integer) Files.getAttribute(home, "unix:gid"));
    run.appender()
        .submit(new Submission(0, 0, 0, Instant.now(), new Command.Found(known.get(), root)), 0);
  }

  private Optional<Running> alive() {
    return Optional.ofNullable(running).filter(run -> run.engine().isAlive());
  }

  private Optional<Running> leading() {
    return Optional.ofNullable(running)
        .filter(run -> run.engine().isLeader() && run.engine().machine().view().isPresent());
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
      duties.shutdownNow();
    }
  }
}
