package org.coaresfs.namespace.leases;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.InodeId;

/**
 * Leases and locks. Futures fail as {@link Namespace}'s do; a lease that has ended is ESTALE.
 * Thread-safe.
 */
public interface Leases {
  /** How long a lease outlives its last renewal. Time without a leader does not count. */
  Duration TERM = Duration.ofSeconds(12);

  /** Begins or renews a lease, and gives the index at which that was applied. */
  CompletableFuture<Long> renew(Renewal renewal);

  /** Ends a lease, and with it its locks. */
  CompletableFuture<Long> end(LeaseId lease);

  /**
   * Takes, changes or gives up a lock, without waiting. As on Linux, a refused flock drops the old
   * one.
   */
  CompletableFuture<LockOutcome> setLock(LeaseId lease, InodeId inode, FileLock lock);

  /** A lock that stands in the way of this one. */
  CompletableFuture<Optional<HeldLock>> testLock(LeaseId lease, InodeId inode, FileLock lock);

  /** Reports that the file's genesis block has been fenced with the lock granted at this index. */
  CompletableFuture<Long> fenced(InodeId inode, long lockIndex);
}
