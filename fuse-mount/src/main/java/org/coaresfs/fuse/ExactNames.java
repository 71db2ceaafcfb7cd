package org.coaresfs.fuse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.Optional;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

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

  /** A link also has a new name, whose lookups come after those of the file. */
  private record Repeat(long refused, long lookedUp, Optional<Bytes> newName) {
    boolean reaches(long inode) {
      return inode == refused || inode == lookedUp;
    }

    Repeat found(Stat stat) {
      return newName.isPresent() && stat.isDirectory()
          ? this
          : new Repeat(refused, stat.inode(), newName);
    }
  }

  ExactNames(KernelInodes inodes) {
    this.inodes = inodes;
  }

  void lookedUp(int threadId, Stat found) {
    if (threadId == 0) {
      // Callers that cannot be told apart cannot be sent back, so they need a lookup every time.
      inodes.stopCachingFileNames();
    }
    repeating.asMap().computeIfPresent(threadId, (id, repeat) -> repeat.found(found));
  }

  /**
   * The repeat has ended at a lookup or goes on to create the file, unless a link wants that name.
   */
  void foundNothing(int threadId, Bytes name) {
    repeating
        .asMap()
        .computeIfPresent(
            threadId, (id, repeat) -> repeat.newName().equals(Optional.of(name)) ? repeat : null);
  }

  /** Lets a call on an inode through, or sends its caller back. */
  void admit(int threadId, Stat current) throws ErrnoException {
    admit(threadId, current, Optional.empty());
  }

  /** The same, for a call that may give the inode a further name. */
  void admit(int threadId, Stat current, Optional<Bytes> newName) throws ErrnoException {
    Repeat repeat = repeating.asMap().remove(threadId);
    if (threadId == 0 || (repeat != null && repeat.reaches(current.inode()))) {
      return;
    }
    KernelInode known = inodes.get(current.inode());
    if (known.hasDoubtfulName(current, System.nanoTime())
        || (current.isRegular() && known.hasWrongSize(current))) {
      repeating.put(threadId, new Repeat(current.inode(), current.inode(), newName));
      throw new ErrnoException(Errno.ESTALE);
    }
  }
}
