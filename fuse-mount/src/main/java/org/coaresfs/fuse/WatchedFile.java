package org.coaresfs.fuse;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import org.coaresfs.fuse.lowlevel.KernelCaches;

/**
 * An open file that may have pages in the kernel, and until when a poll has vouched for those. Its
 * monitor guards it, and is not held during a drop.
 */
final class WatchedFile {
  private static final long MAX_LAG_NANOS = Duration.ofSeconds(1).toNanos();

  /** One that runs into a new read is followed by another, which goes around that too. */
  private static final int MAX_EXPIRIES = 3;

  private final long number;
  private final KernelInode inode;
  private long vouchedNanos;
  private boolean mayHavePages = true;
  private boolean catchingUp;
  private int expiries;

  WatchedFile(long number, KernelInode inode, long nowNanos) {
    this.number = number;
    this.inode = inode;
    this.vouchedNanos = nowNanos;
  }

  long number() {
    return number;
  }

  KernelInode inode() {
    return inode;
  }

  synchronized void getsPages() {
    mayHavePages = true;
  }

  /**
   * Takes the result of a poll that began at that time. A drop that waits for a read gets no second
   * one, which would take another thread to wait for the same.
   */
  synchronized void polled(long cacheToken, long beganNanos, KernelCaches kernel, Executor pool) {
    KernelInode.PageStamp stale = inode.stalePages(cacheToken).orElse(null);
    if (stale == null) {
      vouch(beganNanos);
    } else if (!catchingUp) {
      catchingUp = true;
      pool.execute(
          () -> {
            kernel.dropPages(number);
            inode.droppedPages(stale);
            caughtUp(beganNanos);
          });
    }
  }

  /**
   * Drops the pages if nothing vouches for them any more. Each read then meets the failure itself.
   * A drop would stop at the pages of a read that is stuck, so it goes around those.
   */
  synchronized void expire(long nowNanos, KernelCaches kernel, Executor pool) {
    if (nowNanos - vouchedNanos < MAX_LAG_NANOS || !mayHavePages || expiries == MAX_EXPIRIES) {
      return;
    }
    mayHavePages = false;
    expiries++;
    pool.execute(() -> expired(dropAroundReads(kernel)));
  }

  /** Gives whether it left pages out. */
  private boolean dropAroundReads(KernelCaches kernel) {
    List<Span> reads = inode.reads().spansUnderWay();
    long page = KernelCaches.pageBytes();
    long start = 0;
    for (Span read : reads) {
      long end = read.start() / page * page;
      if (start < end) {
        kernel.dropPages(number, start, end - start);
      }
      start =
          Math.max(start, (Math.min(read.end(), Long.MAX_VALUE - page) + page - 1) / page * page);
    }
    kernel.dropPages(number, start, KernelCaches.TO_THE_END);
    return !reads.isEmpty();
  }

  private synchronized void expired(boolean leftPages) {
    expiries--;
    mayHavePages |= leftPages;
  }

  private synchronized void caughtUp(long beganNanos) {
    catchingUp = false;
    vouch(beganNanos);
  }

  private void vouch(long nanos) {
    vouchedNanos = nanos - vouchedNanos > 0 ? nanos : vouchedNanos;
  }
}
