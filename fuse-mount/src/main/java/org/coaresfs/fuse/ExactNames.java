package org.coaresfs.fuse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import org.coaresfs.consensus.names.Errno;
import org.coaresfs.consensus.names.ErrnoException;
import org.coaresfs.fragmentation.fs.Stat;

/**
 * Makes the last name of a path exact although the kernel caches it. A call that may have come by
 * an outdated name is answered with ESTALE, on which the kernel looks the whole path up again and
 * repeats the call on the same thread. It does so only once, so the repeat must be let through.
 * Thread-safe.
 */
final class ExactNames {
  /** Threads whose repeat failed before it came here stay until they are pushed out. */
  private static final int MAX_REPEATING = 4096;

  private final KernelInodes inodes;

  /**
   * For each thread that was told ESTALE, the inode that its repeat will name: the one it looked up
   * last, or the same again if its path led through /proc/self/fd.
   */
  private final Cache<Integer, Repeat> repeating =
      Caffeine.newBuilder().executor(Runnable::run).maximumSize(MAX_REPEATING).build();

  private record Repeat(long refused, long lookedUp) {
    boolean reaches(long inode) {
      return inode == refused || inode == lookedUp;
    }
  }

  ExactNames(KernelInodes inodes) {
    this.inodes = inodes;
  }

  void lookedUp(int threadId, long inode) {
    if (threadId == 0) {
      // Callers that cannot be told apart cannot be sent back, so they need a lookup every time.
      inodes.stopCachingFileNames();
    }
    repeating
        .asMap()
        .computeIfPresent(threadId, (id, repeat) -> new Repeat(repeat.refused(), inode));
  }

  /** The repeat has ended at a lookup, or goes on to create the file. */
  void foundNothing(int threadId) {
    repeating.invalidate(threadId);
  }

  /** Lets a call on an inode through, or sends its caller back. */
  void admit(int threadId, Stat current) throws ErrnoException {
    Repeat repeat = repeating.asMap().remove(threadId);
    if (threadId == 0 || (repeat != null && repeat.reaches(current.inode()))) {
      return;
    }
    KernelInode known = inodes.get(current.inode());
    if (known.hasDoubtfulName(current, System.nanoTime())
        || (current.isRegular() && known.hasWrongSize(current))) {
      repeating.put(threadId, new Repeat(current.inode(), current.inode()));
      throw new ErrnoException(Errno.ESTALE);
    }
  }
}
