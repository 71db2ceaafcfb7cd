package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a session alive. With each renewal it reports the inodes that are open, so that they
 * outlive their names, and the epoch in which its uncommitted blocks were last stamped. Its state
 * is guarded by this.
 */
public final class SessionKeeper {
  private static final Logger LOG = LoggerFactory.getLogger(SessionKeeper.class);
  private static final Duration RENEWAL_INTERVAL = Duration.ofSeconds(2);

  /** The group's clock never runs fast. The rest of the term is for a change to reach the nodes. */
  private static final Duration SURE_TERM = Sessions.TERM.minusSeconds(4);

  private static final Duration INQUIRY_WAIT = Duration.ofSeconds(2);

  private final Sessions sessions;
  private final Clock clock;
  private final WriteOnceBlocks blocks;
  private final KnownView known;
  private final Scheduler scheduler;
  private final Map<InodeId, Integer> open = new LinkedHashMap<>();
  private Session session;
  private boolean begun;
  private long seenIndex;
  private long reviewedIndex = Long.MAX_VALUE;
  private long renewedNanos;

  /** When the last answered renewal was sent. Only the wall clock runs while the host sleeps. */
  private long askedNanos;

  private long askedMillis;
  private CompletableFuture<Boolean> check = completedFuture(true);
  private CompletableFuture<?> inquiry = completedFuture(null);
  private CompletableFuture<?> inquiryOrTimeout = completedFuture(null);
  private long stampedEpoch;
  private boolean restamping;
  private boolean inTrouble;
  private boolean closed;

  /** Renewals follow one another; this is the last, and it never fails. */
  private CompletableFuture<?> renewals = completedFuture(null);

  private SessionKeeper(Sessions sessions, Coares coares, Scheduler scheduler, Clock clock) {
    this.clock = clock;
    this.sessions = sessions;
    this.blocks = coares.blocks();
    this.known = coares.knownView();
    this.scheduler = scheduler;
    this.session = new Session(SessionId.draw(scheduler.randomLong()));
    this.stampedEpoch = known.get().epoch();
  }

  /** Begins a session. The client must not have stored any block yet. */
  public static CompletableFuture<SessionKeeper> open(
      Sessions sessions, Coares coares, Scheduler scheduler) {
    return open(sessions, coares, scheduler, Clock.systemUTC());
  }

  /** The same, with the wall clock that {@link #isAlive} goes by. */
  static CompletableFuture<SessionKeeper> open(
      Sessions sessions, Coares coares, Scheduler scheduler, Clock clock) {
    SessionKeeper keeper = new SessionKeeper(sessions, coares, scheduler, clock);
    return keeper
        .renew()
        .thenApply(
            renewed -> {
              keeper.known.onChange(view -> keeper.restamp());
              scheduler.schedule(RENEWAL_INTERVAL, keeper::keepAlive);
              keeper.restamp();
              return keeper;
            });
  }

  /** Counts one more use of an inode. Call it before checking that the inode still has its name. */
  public synchronized void opened(InodeId inode) throws ErrnoException {
    if (open.size() >= Renewal.MAX_OPEN && !open.containsKey(inode)) {
      throw new ErrnoException(Errno.ENFILE);
    }
    open.merge(inode, 1, Integer::sum);
  }

  public synchronized void closed(InodeId inode) {
    open.computeIfPresent(inode, (id, uses) -> uses == 1 ? null : uses - 1);
  }

  /** The index at which the last renewal was applied. */
  public synchronized long seenIndex() {
    return seenIndex;
  }

  /** From now on, renewals give up no inode that was unlinked after this index. */
  public synchronized void reviewedUpTo(long index) {
    reviewedIndex = index;
  }

  public CompletableFuture<List<Orphan>> orphansAfter(Orphan last) {
    return sessions.orphansAfter(last);
  }

  /** Asks the group, through its log, whether the session is still alive. */
  public CompletableFuture<Boolean> confirm(Session held) {
    return held.isLost() ? completedFuture(false) : renew().thenApply(renewed -> !held.isLost());
  }

  /** Like {@link #confirm}, but it asks nobody while the last renewal leaves no doubt. */
  CompletableFuture<Boolean> isAlive(Session held) {
    if (held.isLost() || isSurelyAlive()) {
      return completedFuture(!held.isLost());
    }
    // The renewal that was waited for may itself have been sent long ago.
    return sharedRenewal()
        .thenCompose(first -> isSurelyAlive() ? completedFuture(first) : sharedRenewal())
        .thenApply(done -> !held.isLost());
  }

  /**
   * Completes, and never fails, when a renewal has ended any doubt about the session, or has been
   * waited for long enough. Open files must work without a leader.
   */
  public CompletableFuture<?> doubtResolved() {
    CompletableFuture<Void> answered = new CompletableFuture<>();
    CompletableFuture<?> mine;
    synchronized (this) {
      if (isSurelyAlive()) {
        return completedFuture(null);
      } else if (!inquiry.isDone()) {
        return inquiryOrTimeout;
      }
      inquiry = answered;
      mine = CompletableFuture.anyOf(answered, scheduler.delay(INQUIRY_WAIT));
      inquiryOrTimeout = mine;
    }
    isAlive(session()).whenComplete((alive, failure) -> answered.complete(null));
    return mine;
  }

  /** How long ago the group last renewed the session. */
  public synchronized Duration sinceRenewal() {
    return Duration.ofNanos(scheduler.nanoTime() - renewedNanos);
  }

  /** Ends the session, and with it every lock. */
  public CompletableFuture<Void> close() {
    CompletableFuture<?> last;
    synchronized (this) {
      closed = true;
      last = renewals;
    }
    return last.thenCompose(done -> sessions.end(session().id())).thenAccept(index -> {});
  }

  public synchronized Session session() {
    return session;
  }

  /**
   * A session that the group has confirmed. Until then a renewal may begin it anew after it has run
   * out, and its locks would be gone unnoticed.
   */
  public CompletableFuture<Session> begunSession() {
    synchronized (this) {
      if (begun) {
        return completedFuture(session);
      }
    }
    return renew();
  }

  synchronized boolean isClosed() {
    return closed;
  }

  /** The session that is alive now, after a renewal that begins after this call. */
  CompletableFuture<Session> renew() {
    CompletableFuture<Void> finished = new CompletableFuture<>();
    CompletableFuture<?> before;
    synchronized (this) {
      before = renewals;
      renewals = finished;
    }
    return before
        .thenCompose(
            done ->
                send()
                    .exceptionallyCompose(
                        failure ->
                            ErrnoException.is(Errno.ESTALE, failure)
                                ? replaceSession()
                                : failedFuture(failure)))
        .whenComplete((renewed, failure) -> finished.complete(null));
  }

  private synchronized boolean isSurelyAlive() {
    return scheduler.nanoTime() - askedNanos < SURE_TERM.toNanos()
        && clock.millis() - askedMillis < SURE_TERM.toMillis();
  }

  /** Renewals follow one another, so in an outage one for each caller would add up their waits. */
  private CompletableFuture<Boolean> sharedRenewal() {
    CompletableFuture<Boolean> mine = new CompletableFuture<>();
    synchronized (this) {
      if (!check.isDone()) {
        return check.copy();
      }
      check = mine;
    }
    renew()
        .whenComplete(
            (renewed, failure) -> {
              if (failure == null) {
                mine.complete(true);
              } else {
                mine.completeExceptionally(failure);
              }
            });
    return mine.copy();
  }

  private CompletableFuture<Session> send() {
    Session sent;
    Renewal renewal;
    synchronized (this) {
      if (closed) {
        return failedFuture(new IOException("the client is closed"));
      }
      sent = session;
      renewal =
          new Renewal(
              sent.id(),
              !begun,
              Math.min(seenIndex, reviewedIndex),
              stampedEpoch,
              List.copyOf(open.keySet()));
    }
    long nanos = scheduler.nanoTime();
    long millis = clock.millis();
    return sessions.renew(renewal).thenApply(index -> renewed(sent, index, nanos, millis));
  }

  private synchronized Session renewed(Session sent, long index, long nanos, long millis) {
    askedNanos = nanos;
    askedMillis = millis;
    begun = true;
    seenIndex = index;
    renewedNanos = scheduler.nanoTime();
    return sent;
  }

  private CompletableFuture<Session> replaceSession() {
    LOG.warn(
        "This client's session ran out: its locks are gone, and so may be deleted files that it had open");
    synchronized (this) {
      session.markLost();
      session = new Session(SessionId.draw(scheduler.randomLong()));
      begun = false;
    }
    return send();
  }

  private void keepAlive() {
    if (!isClosed()) {
      restamp();
      renew()
          .whenComplete(
              (renewed, failure) -> {
                report("renew the session", failure);
                scheduler.schedule(RENEWAL_INTERVAL, this::keepAlive);
              });
    }
  }

  /** Collection waits for the acknowledgement of each epoch, so that goes out at once. */
  private void restamp() {
    synchronized (this) {
      if (closed || restamping || stampedEpoch >= known.get().epoch()) {
        return;
      }
      restamping = true;
    }
    blocks
        .restampHolds()
        .whenComplete((epoch, failure) -> restamped(failure == null ? epoch : 0))
        .thenCompose(epoch -> renew())
        .thenRun(this::restamp)
        .whenComplete((done, failure) -> report("confirm the blocks being written", failure));
  }

  private synchronized void restamped(long epoch) {
    restamping = false;
    stampedEpoch = Math.max(stampedEpoch, epoch);
  }

  /** Both kinds of work are tried again at the next interval, so an outage is logged once. */
  private synchronized void report(String work, @Nullable Throwable failure) {
    if (failure != null && !inTrouble && !closed) {
      LOG.warn("Cannot {}, still trying: {}", work, Futures.cause(failure).getMessage());
    }
    inTrouble = failure != null;
  }
}
