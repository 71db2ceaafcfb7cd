package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.coaresfs.filesystem.session.LockingPrograms;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.sessions.FileLock;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.protocol.time.Futures;

/**
 * This client's locks on one file. A lock is granted only once the file is refreshed, and given up
 * only once it is committed, however long that takes. Its monitor guards its fields.
 */
final class FileLocks {
  /** The kernel reports that a flock has ended with its descriptor only after close returns. */
  private static final Duration FLOCK_GRACE = Duration.ofMillis(25);

  /** How long a cancelled wait may take to learn whether it won after all. */
  private static final Duration CANCEL_WAIT = Duration.ofSeconds(1);

  private static final Duration COMMIT_RETRY = Duration.ofSeconds(1);

  /** One call of {@link #lock}, told from others by its identity. */
  private static final class Request {
    final OpenHandle through;
    final FileLock lock;
    final boolean heldBefore;

    Request(OpenHandle through, FileLock lock, boolean heldBefore) {
      this.through = through;
      this.lock = lock;
      this.heldBefore = heldBefore;
    }
  }

  private final Client client;
  private final OpenInodes open;
  private final SharedFile file;

  /** Of each owner that may hold locks. Its handle's end is the only word of an OFD lock's. */
  private final Map<LockOwner, Request> latest = new LinkedHashMap<>();

  /** Completes, and never fails, when every unlock so far has been sent and answered. */
  private CompletableFuture<?> unlocks = completedFuture(null);

  private long unlocksBegun;

  FileLocks(Client client, OpenInodes open, SharedFile file) {
    this.client = client;
    this.open = open;
    this.file = file;
  }

  Optional<LockRange> obstacle(LockOwner owner, LockRange wanted) throws IOException {
    awaitUnlocks();
    return client
        .answer(client.locks().test(file.inode(), toLock(owner, wanted)))
        .map(
            found -> {
              FileLock held = found.lock();
              boolean exclusive = held.mode() == FileLock.Mode.EXCLUSIVE;
              return new LockRange(
                  exclusive, held.first(), held.last(), found.local() ? held.pid() : 0);
            });
  }

  LockAttempt lock(OpenHandle through, LockOwner owner, LockRange wanted, boolean wait)
      throws IOException {
    long earlierUnlocks = awaitUnlocks();
    Request request = new Request(through, toLock(owner, wanted), holds(owner));
    if (request.heldBefore && (owner.flock() || !wanted.exclusive())) {
      // A conversion may let others in, just as an unlock does.
      file.commit();
    }
    note(request);
    Optional<Locks.Grant> grant = tryLock(request);
    if (grant.isEmpty() && wait) {
      return waitFor(request);
    }
    if (grant.isEmpty() && owner.flock()) {
      client.await(client.scheduler().delay(FLOCK_GRACE));
    }
    if (grant.isEmpty() && (awaitUnlocks() > earlierUnlocks || owner.flock())) {
      grant = tryLock(request);
    }
    take(request, grant.orElseThrow(() -> new ErrnoException(Errno.EAGAIN)));
    return new LockAttempt(completedFuture(null), () -> {});
  }

  boolean holds(LockOwner owner) {
    return client.locks().holds(file.inode(), owner);
  }

  /** If the commit fails, so does this call, and the unlock follows a later commit. */
  void unlock(LockOwner owner, long first, long last) throws IOException {
    CompletableFuture<Void> finished = new CompletableFuture<>();
    synchronized (this) {
      unlocks = CompletableFuture.allOf(unlocks, finished);
      unlocksBegun++;
    }
    Supplier<CompletableFuture<Void>> send =
        () ->
            client
                .locks()
                .unlock(file.inode(), owner, first, last)
                .whenComplete(
                    (done, failure) -> {
                      forgetUnlessHolding(owner);
                      finished.complete(null);
                    });
    try {
      file.commit();
    } catch (IOException | RuntimeException e) {
      open.acquire(file.inode());
      commitInBackground()
          .thenCompose(committed -> send.get())
          .whenCompleteAsync((done, failure) -> open.release(file.inode()), client.executor());
      throw e;
    }
    client.await(send.get());
  }

  /** The owners whose locks end with this handle. */
  synchronized List<LockOwner> ownersThrough(FileHandle handle) {
    return latest.values().stream()
        .filter(request -> request.through.equals(handle))
        .map(request -> request.lock.owner())
        .toList();
  }

  synchronized void forget(LockOwner owner, FileHandle handle) {
    latest.computeIfPresent(
        owner, (same, request) -> request.through.equals(handle) ? null : request);
  }

  /**
   * An unlock that is still to be sent would take a later lock of its owner with it. Gives how many
   * have been waited for so far.
   */
  private long awaitUnlocks() throws IOException {
    CompletableFuture<?> pending;
    long count;
    synchronized (this) {
      count = unlocksBegun;
      pending = unlocks;
    }
    if (!pending.isDone()) {
      // They may be waiting for a commit that keeps failing, and then this call fails too.
      file.commit();
      client.await(pending);
    }
    return count;
  }

  private Optional<Locks.Grant> tryLock(Request request) throws IOException {
    Optional<Locks.Grant> grant = client.answer(client.locks().tryLock(file.inode(), request.lock));
    if (grant.isEmpty()) {
      forgetUnlessHolding(request.lock.owner());
    }
    return grant;
  }

  private LockAttempt waitFor(Request request) {
    CompletableFuture<Void> granted = new CompletableFuture<>();
    AtomicBoolean cancelled = new AtomicBoolean();
    AtomicBoolean decided = new AtomicBoolean();
    note(request);
    client
        .locks()
        .lock(file.inode(), request.lock, cancelled::get)
        .whenCompleteAsync(
            (grant, failure) -> {
              if (!decided.getAndSet(true)) {
                finishWait(
                    request,
                    failure == null ? completedFuture(grant) : failedFuture(failure),
                    granted);
              } else if (failure != null || grant.isPresent()) {
                undo(request);
              }
            },
            client.executor());
    Runnable giveUp =
        () -> {
          if (!decided.getAndSet(true)) {
            granted.completeExceptionally(new ErrnoException(Errno.EINTR));
          }
        };
    return new LockAttempt(
        granted,
        () -> {
          cancelled.set(true);
          client.scheduler().schedule(CANCEL_WAIT, giveUp);
        });
  }

  private void finishWait(
      Request request,
      CompletableFuture<Optional<Locks.Grant>> outcome,
      CompletableFuture<Void> granted) {
    try {
      take(request, client.answer(outcome).orElseThrow(() -> new ErrnoException(Errno.EINTR)));
      granted.complete(null);
    } catch (IOException | RuntimeException e) {
      granted.completeExceptionally(e);
    }
  }

  private void take(Request request, Locks.Grant grant) throws IOException {
    note(request);
    file.locked(grant);
    long fence;
    try {
      // A new lock must not hide that an earlier one was lost while this was asked for.
      request.through.usable();
      if (grant.mustFence()) {
        file.content().fence(grant.index());
        client.await(client.locks().fenced(file.inode(), grant));
      } else {
        file.content().refresh();
      }
      fence = file.content().lastFence();
    } catch (IOException | RuntimeException e) {
      undo(request);
      throw e;
    }
    int opener = request.through.opener().threadId();
    var taker = new LockingPrograms.Taker(request.lock.pid(), request.through, opener);
    client.programs().granted(file.inode(), request.lock.owner(), taker, grant.session(), fence);
  }

  /**
   * Gives back a lock whose caller was told that it failed. If that could take another of the
   * owner's locks with it, the lock stays until the file is closed.
   */
  private synchronized void undo(Request request) {
    FileLock lock = request.lock;
    if (!request.heldBefore && request.equals(latest.getOrDefault(lock.owner(), request))) {
      client
          .locks()
          .unlock(file.inode(), lock.owner(), lock.first(), lock.last())
          .thenRunAsync(() -> forgetUnlessHolding(lock.owner()), client.executor());
    }
  }

  /** Completes once no change is left that could appear after the unlock. */
  private CompletableFuture<Void> commitInBackground() {
    return Futures.repeat(
        () ->
            client
                .scheduler()
                .delay(COMMIT_RETRY)
                .thenApplyAsync(due -> !triesToCommit(), client.executor()));
  }

  private boolean triesToCommit() {
    try {
      file.commit();
      return true;
    } catch (IOException e) {
      return e instanceof ContentException lost
          && lost.reason() != ContentException.Reason.CONTENDED;
    }
  }

  private synchronized void note(Request request) {
    latest.put(request.lock.owner(), request);
  }

  private void forgetUnlessHolding(LockOwner owner) {
    synchronized (this) {
      if (!holds(owner)) {
        latest.remove(owner);
        client.programs().unlocked(file.inode(), owner);
      }
    }
    file.unlockedSome();
  }

  private static FileLock toLock(LockOwner owner, LockRange range) {
    FileLock.Mode mode = range.exclusive() ? FileLock.Mode.EXCLUSIVE : FileLock.Mode.SHARED;
    return new FileLock(owner, mode, range.first(), range.last(), range.pid());
  }
}
