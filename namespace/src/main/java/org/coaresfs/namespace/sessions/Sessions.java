package org.coaresfs.namespace.sessions;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.InodeId;

/**
 * Sessions and locks. Futures fail as {@link Namespace}'s do; a session that has ended is ESTALE.
 * Thread-safe.
 */
public interface Sessions {
  /** How long a session outlives its last renewal. Time without a leader does not count. */
  Duration TERM = Duration.ofSeconds(12);

  /** Begins or renews a session, and gives the index at which that was applied. */
  CompletableFuture<Long> renew(Renewal renewal);

  /**
   * Some of the orphans that follow this one, and none only if there are none. The first release
   * refuses the question as invalid.
   */
  CompletableFuture<List<Orphan>> orphansAfter(Orphan last);

  /** Whether a client of the first release has a session. That release refuses the question. */
  CompletableFuture<Boolean> anyOfFirstRelease();

  /** Ends a session, and with it its locks. */
  CompletableFuture<Long> end(SessionId session);

  /**
   * Takes, changes or gives up a lock, without waiting. As on Linux, a refused flock drops the old
   * one.
   */
  CompletableFuture<LockOutcome> setLock(SessionId session, InodeId inode, FileLock lock);

  /** A lock that stands in the way of this one. */
  CompletableFuture<Optional<HeldLock>> testLock(SessionId session, InodeId inode, FileLock lock);

  /** Reports that the file's genesis block has been fenced with the lock granted at this index. */
  CompletableFuture<Long> fenced(InodeId inode, long lockIndex);
}
