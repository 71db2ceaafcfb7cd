package org.coaresfs.fuse;

import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Status;

/**
 * The inodes that the kernel holds, by their numbers in the volume. The kernel uses the same
 * numbers, except that it calls the mounted directory 1. It may hold millions, so only the open
 * ones and those named last have a record. Any other loses its cached pages at its next open.
 *
 * <p>Its monitor guards the tables, and is taken before a record's.
 */
final class KernelInodes {
  /** With {@link FileSystem#MAX_AGE} on top, it stays under the one second that is promised. */
  static final Duration TIMEOUT = Duration.ofMillis(650);

  /** At about 250 bytes each. */
  static final int MAX_CLOSED = 131_072;

  private static final long KERNEL_ROOT = 1;

  private final Map<Long, KernelInode> open = new HashMap<>();

  /** Oldest first. */
  private final Map<Long, KernelInode> closed = new LinkedHashMap<>();

  private final long root;
  private final LongSupplier nanoClock;
  private volatile boolean cachesFileNames = true;

  KernelInodes(long root) {
    this(root, System::nanoTime);
  }

  KernelInodes(long root, LongSupplier nanoClock) {
    this.root = root;
    this.nanoClock = nanoClock;
  }

  long inVolume(long kernelNumber) {
    return kernelNumber == KERNEL_ROOT ? root : kernelNumber;
  }

  /** An inode without a record, such as the root, gets one that vouches for nothing. */
  synchronized KernelInode get(long inode) {
    KernelInode known = open.getOrDefault(inode, closed.get(inode));
    return known != null ? known : new KernelInode();
  }

  /** Counts one lookup. A symbolic link is followed with no open that could validate its name. */
  Entry entry(Stat stat) {
    synchronized (this) {
      KernelInode inode = get(stat.inode());
      inode.named(stat, nanoClock.getAsLong());
      file(stat.inode(), inode);
    }
    boolean cached = stat.isDirectory() || (stat.isRegular() && cachesFileNames);
    return new Entry(describe(stat), cached ? TIMEOUT : Duration.ZERO);
  }

  Status status(Stat stat) {
    get(stat.inode()).told(stat);
    return describe(stat);
  }

  synchronized KernelInode opened(long number, KernelInode.Reach reach) {
    KernelInode inode = get(number);
    inode.count(reach, 1);
    file(number, inode);
    return inode;
  }

  synchronized void closed(long number, KernelInode.Reach reach) {
    KernelInode inode = get(number);
    inode.count(reach, -1);
    file(number, inode);
  }

  /** Gives whether the kernel has let go of the inode, as far as can be told. */
  synchronized boolean forget(long number, long lookups) {
    KernelInode inode = closed.get(number);
    if (inode != null && inode.forget(lookups)) {
      closed.remove(number);
    } else if (open.containsKey(number)) {
      get(number).forget(lookups);
    }
    return !closed.containsKey(number) && !open.containsKey(number);
  }

  synchronized int records() {
    return open.size() + closed.size();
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
        allocatedBytes(stat),
        stat.accessed(),
        stat.modified(),
        stat.changed(),
        TIMEOUT);
  }

  /** Archivers take a file without blocks for one hole, and do not ask what a mapping holds. */
  private long allocatedBytes(Stat stat) {
    boolean hollow = stat.size() > 0 && stat.allocatedBytes() == 0;
    return hollow && get(stat.inode()).mayHaveDirtyPages() ? 1 : stat.allocatedBytes();
  }

  /** A record stays for as long as the kernel may use the name that it was given. */
  private void file(long number, KernelInode inode) {
    open.remove(number);
    closed.remove(number);
    (inode.isOpen() ? open : closed).put(number, inode);
    Iterator<KernelInode> oldest = closed.values().iterator();
    while (closed.size() > MAX_CLOSED && !oldest.next().isFreshlyNamed(nanoClock.getAsLong())) {
      oldest.remove();
    }
  }
}
