package org.coaresfs.fuse;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Status;

/**
 * The inodes that the kernel holds, by their numbers in the volume. The kernel uses the same
 * numbers, except that it calls the mounted directory 1. Thread-safe.
 */
final class KernelInodes {
  /** With {@link FileSystem#MAX_AGE} on top, it stays under the one second that is promised. */
  static final Duration TIMEOUT = Duration.ofMillis(650);

  private static final long KERNEL_ROOT = 1;

  private final Map<Long, KernelInode> inodes = new ConcurrentHashMap<>();
  private final long root;
  private volatile boolean cachesFileNames = true;

  KernelInodes(long root) {
    this.root = root;
  }

  long inVolume(long kernelNumber) {
    return kernelNumber == KERNEL_ROOT ? root : kernelNumber;
  }

  /** An inode that the kernel has no name for, such as the root, has no state worth keeping. */
  KernelInode get(long inode) {
    KernelInode known = inodes.get(inode);
    return known != null ? known : new KernelInode();
  }

  /** Counts one lookup. A symbolic link is followed with no open that could validate its name. */
  Entry entry(Stat stat) {
    inodes.compute(
        stat.inode(),
        (number, known) -> {
          KernelInode inode = known != null ? known : new KernelInode();
          inode.named(stat, System.nanoTime());
          return inode;
        });
    boolean cached = stat.isDirectory() || (stat.isRegular() && cachesFileNames);
    return new Entry(describe(stat), cached ? TIMEOUT : Duration.ZERO);
  }

  Status status(Stat stat) {
    get(stat.inode()).told(stat);
    return describe(stat);
  }

  /** Gives whether the kernel has let go of the inode. */
  boolean forget(long inode, long lookups) {
    return inodes.computeIfPresent(inode, (number, known) -> known.forget(lookups) ? null : known)
        == null;
  }

  void stopCachingFileNames() {
    cachesFileNames = false;
  }

  Status describe(Stat stat) {
    return new Status(
        stat.inode() == root ? KERNEL_ROOT : stat.inode(),
        stat.mode(),
        stat.links(),
        stat.uid(),
        stat.gid(),
        stat.device(),
        stat.size(),
        stat.allocatedBytes(),
        stat.accessed(),
        stat.modified(),
        stat.changed(),
        TIMEOUT);
  }
}
