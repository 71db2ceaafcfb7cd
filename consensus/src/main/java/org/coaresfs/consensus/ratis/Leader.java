package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a server does while it leads: it serves calls, keeps the clock and moves the voters. */
final class Leader {
  private static final Logger LOG = LoggerFactory.getLogger(Leader.class);
  private static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(2500);
  private static final int ROOT_MODE = 0755;

  private final ServerSettings settings;
  private final Engine engine;
  private final Events events;
  private final Appender appender;
  private final VoterMover mover;

  /** Whoever sets this has the mover. All other state is in thread-safe parts. */
  private final AtomicBoolean moving = new AtomicBoolean();

  Leader(ServerSettings settings, Engine engine, Transport transport, Events events) {
    this.settings = settings;
    this.events = events;
    this.engine = engine;
    this.appender = new Appender(engine);
    this.mover = new VoterMover(settings.self(), engine, appender, transport);
  }

  boolean isInOffice() {
    return engine.isLeader() && engine.machine().view().isPresent();
  }

  /** The call's result, or nothing if this server does not lead. */
  CompletableFuture<Optional<Bytes>> serve(Call call, int bytes) {
    if (!isInOffice()) {
      return completedFuture(Optional.empty());
    } else if (isTooNew(call)) {
      // A voter of an earlier release could not apply it. A new leader's state may be behind.
      return appender
          .prove()
          .thenCompose(
              leads ->
                  leads && !isTooNew(call)
                      ? serve(call, bytes)
                      : completedFuture(
                          Optional.of(Result.refusal(Errno.EOPNOTSUPP)).filter(refusal -> leads)));
    } else if (call instanceof Call.Submit submit) {
      return submit(submit.submission(), Optional.empty(), bytes);
    } else if (call instanceof Call.SubmitWhileAlive guarded) {
      return submit(guarded.submit().submission(), Optional.of(guarded.session()), bytes);
    } else if (call instanceof Call.Ask ask) {
      return !ask.throughLog() && appender.mayRead()
          ? answer(ask.query())
          : appender
              .prove()
              .thenCompose(
                  leads -> leads ? answer(ask.query()) : completedFuture(Optional.empty()));
    }
    return completedFuture(Optional.of(Result.of(out -> out.signed(mover.movedTo()))));
  }

  /**
   * Does what no client asks for. What fails is tried again at the next call.
   *
   * @param first the view with which to found the group, if nobody has
   * @param background takes the work that blocks
   */
  void attend(View first, Executor background) throws IOException {
    if (!engine.isLeader()) {
      return;
    }
    Optional<View> view = engine.machine().view();
    if (view.isEmpty()) {
      found(first);
      return;
    }
    NamespaceState.Need need = need();
    if (need == NamespaceState.Need.WORK
        || (need == NamespaceState.Need.TIME && appender.proofAgeNanos() > TICK_NANOS)) {
      appender.prove();
    }
    if (mover.isDue(view.get()) && moving.compareAndSet(false, true)) {
      background.execute(() -> moveVoters(view.get()));
    }
  }

  CompletableFuture<?> handOver(Member successor) {
    return appender.handOver(successor);
  }

  private CompletableFuture<Optional<Bytes>> submit(
      Submission submission, Optional<SessionId> session, int bytes) {
    boolean refused = submission.command().grows() && settings.diskFull().getAsBoolean();
    // The refusal goes through the log, in case an earlier try of this command has been applied.
    return appender.submit(refused ? submission.refused() : submission, session, bytes);
  }

  private NamespaceState.Need need() {
    try {
      return engine.machine().read(NamespaceState::need).orElse(NamespaceState.Need.NONE);
    } catch (IOException e) {
      events.suspects(e);
      return NamespaceState.Need.TIME;
    }
  }

  private boolean isTooNew(Call call) {
    return call.command().filter(command -> command.level() > engine.machine().level()).isPresent();
  }

  private CompletableFuture<Optional<Bytes>> answer(Query query) {
    try {
      return completedFuture(engine.machine().read(state -> state.answer(query)));
    } catch (IOException e) {
      events.suspects(e);
      return failedFuture(
          new NodeException(NodeException.Kind.DAMAGED, String.valueOf(e.getMessage()), e));
    }
  }

  private void moveVoters(View view) {
    try {
      mover.follow(view);
    } catch (IOException | RuntimeException e) {
      LOG.info("Moving the Raft voters failed, and will be tried again: {}", e.toString());
    } finally {
      moving.set(false);
    }
  }

  private void found(View first) throws IOException {
    if (first.revision() > 1) {
      throw new IOException(
          "this node leads with an empty namespace, in a volume that has had one");
    }
    Path home = settings.logDirectory();
    Access root =
        new Access(
            ROOT_MODE,
            (Integer) Files.getAttribute(home, "unix:uid"),
            (Integer) Files.getAttribute(home, "unix:gid"));
    appender.submit(
        new Submission(0, 0, 0, Instant.now(), new Command.Found(first, root)),
        Optional.empty(),
        0);
  }
}
