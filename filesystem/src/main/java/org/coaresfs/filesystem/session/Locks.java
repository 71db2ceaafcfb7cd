package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This client's file locks. It knows which owners may hold any, so that closing a file without
 * locks costs no call. Requests of one owner on one file follow one another. Its tables are guarded
 * by this.
 */
public final class Locks {
  private static final Logger LOG = LoggerFactory.getLogger(Locks.class);
  private static final Duration UNLOCK_RETRY = Duration.ofSeconds(1);

  /**
   * A lock that was granted.
   *
   * @param mustFence whether to fence the file with {@code index}, and then call {@link #fenced}
   */
  public record Grant(long index, boolean mustFence, Session session) {}

  /** A lock in the way, and whether it is this client's, so that its pid means something here. */
  public record Obstacle(FileLock lock, boolean local) {}

  private record Holder(InodeId inode, LockOwner owner) {}

  private final SessionKeeper keeper;
  private final Sessions sessions;
  private final Scheduler scheduler;
  private final Map<InodeId, Map<LockOwner, Session>> holders = new HashMap<>();
  private final Map<Holder, CompletableFuture<Void>> lastRequests = new HashMap<>();

  public Locks(SessionKeeper keeper, Sessions sessions, Scheduler scheduler) {
    this.keeper = keeper;
    this.sessions = sessions;
    this.scheduler = scheduler;
  }

  /** Whether the owner may hold a lock on the file, and so needs an unlock when it closes it. */
  public synchronized boolean holds(InodeId inode, LockOwner owner) {
    return holders.getOrDefault(inode, Map.of()).containsKey(owner);
  }

  public synchronized boolean holdsAny(InodeId inode) {
    return holders.containsKey(inode);
  }

  /** Takes the lock, unless another is in its way. */
  public CompletableFuture<Optional<Grant>> tryLock(InodeId inode, FileLock lock) {
    return inTurn(
        new Holder(inode, lock.owner()),
        () ->
            keeper
                .begunSession()
                .thenCompose(session -> set(session, inode, lock))
                .exceptionallyCompose(
                    failure ->
                        ErrnoException.is(Errno.ESTALE, failure)
                            ? keeper.renew().thenCompose(session -> set(session, inode, lock))
                            : failedFuture(failure)));
  }

  /**
   * Waits for the lock. It ends without it if {@code cancelled} turns true before it is granted.
   */
  public CompletableFuture<Optional<Grant>> lock(
      InodeId inode, FileLock lock, BooleanSupplier cancelled) {
    return new LockWait<>(
            scheduler,
            () -> test(inode, lock).thenApply(Optional::isEmpty),
            () -> tryLock(inode, lock))
        .until(cancelled);
  }

  public CompletableFuture<Optional<Obstacle>> test(InodeId inode, FileLock lock) {
    SessionId own = keeper.session().id();
    return sessions
        .testLock(own, inode, lock)
        .thenApply(
            found -> found.map(held -> new Obstacle(held.lock(), held.session().equals(own))));
  }

  /**
   * Gives up the owner's locks on a range. If the group does not answer the future fails, but the
   * unlock is sent again for as long as the client runs, since nobody else would ever free the
   * lock.
   */
  public CompletableFuture<Void> unlock(InodeId inode, LockOwner owner, long first, long last) {
    FileLock unlock = new FileLock(owner, FileLock.Mode.UNLOCKED, first, last, 0);
    CompletableFuture<Void> firstTry = new CompletableFuture<>();
    Supplier<CompletableFuture<Boolean>> attempt =
        () ->
            tryUnlock(inode, unlock)
                .thenApply(done -> false)
                .exceptionallyCompose(
                    failure -> {
                      if (firstTry.completeExceptionally(failure)) {
                        LOG.warn(
                            "Cannot unlock {}: {}", inode, Futures.cause(failure).getMessage());
                      }
                      boolean again =
                          !(Futures.cause(failure) instanceof ErrnoException) && !keeper.isClosed();
                      return again
                          ? scheduler.delay(UNLOCK_RETRY).thenApply(done -> true)
                          : completedFuture(false);
                    });
    inTurn(new Holder(inode, owner), () -> Futures.repeat(attempt))
        .thenRun(() -> firstTry.complete(null));
    return firstTry;
  }

  /** Tells the group that the file has been fenced, so that later holders need not do it. */
  public CompletableFuture<Void> fenced(InodeId inode, Grant grant) {
    return sessions.fenced(inode, grant.index()).thenAccept(index -> {});
  }

  private CompletableFuture<?> tryUnlock(InodeId inode, FileLock unlock) {
    Optional<Session> session = sessionOf(inode, unlock.owner());
    if (session.isEmpty()) {
      return completedFuture(null);
    }
    return set(session.get(), inode, unlock)
        .exceptionallyCompose(
            failure ->
                ErrnoException.is(Errno.ESTALE, failure)
                    // Whoever unlocks must find the session marked as lost.
                    ? keeper.confirm(session.get()).thenApply(alive -> Optional.empty())
                    : failedFuture(failure));
  }

  /**
   * The owner counts as a holder from before the call, since one that times out may have been
   * granted.
   */
  private CompletableFuture<Optional<Grant>> set(Session session, InodeId inode, FileLock lock) {
    note(inode, lock.owner(), Optional.of(session));
    return sessions
        .setLock(session.id(), inode, lock)
        .whenComplete(
            (outcome, failure) -> {
              if (failure == null
                  ? !outcome.ownerHoldsAny()
                  : ErrnoException.is(Errno.ESTALE, failure)) {
                note(inode, lock.owner(), Optional.empty());
              }
            })
        .thenApply(
            outcome ->
                outcome.granted()
                    ? Optional.of(new Grant(outcome.index(), outcome.mustFence(), session))
                    : Optional.empty());
  }

  private synchronized Optional<Session> sessionOf(InodeId inode, LockOwner owner) {
    return Optional.ofNullable(holders.getOrDefault(inode, Map.of()).get(owner));
  }

  private synchronized void note(InodeId inode, LockOwner owner, Optional<Session> session) {
    Map<LockOwner, Session> owners = holders.computeIfAbsent(inode, id -> new HashMap<>());
    session.ifPresentOrElse(held -> owners.put(owner, held), () -> owners.remove(owner));
    if (owners.isEmpty()) {
      holders.remove(inode);
    }
  }

  private <T extends @Nullable Object> CompletableFuture<T> inTurn(
      Holder holder, Supplier<CompletableFuture<T>> request) {
    CompletableFuture<Void> finished = new CompletableFuture<>();
    CompletableFuture<Void> before;
    synchronized (this) {
      before = lastRequests.put(holder, finished);
    }
    return (before == null ? Futures.start(request) : before.thenCompose(done -> request.get()))
        .whenComplete(
            (value, failure) -> {
              synchronized (this) {
                lastRequests.remove(holder, finished);
              }
              finished.complete(null);
            });
  }
}
