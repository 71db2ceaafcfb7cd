package org.coaresfs.fuse;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.fuse.lowlevel.DaemonThreads;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.fuse.lowlevel.KernelThread;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drops old pages that hide a cached write. The kernel copies a write into its pages and unlocks
 * them before it sends it, so they can be dropped and read again before the write is made.
 *
 * <p>The writer waits for that, with one exception. The kernel keeps a last page locked that the
 * write does not fill and that was not cached. Such a page is the write's own, and its drop would
 * wait for the writer. Nothing in the request shows this, so the dropping thread is watched.
 * Thread-safe.
 */
final class OvertakenWrites {
  private static final Logger LOG = LoggerFactory.getLogger(OvertakenWrites.class);
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final int PATIENCE_STEPS = 20;
  private static final int THREADS = 4;
  private static final long LOOK_MICROS = 500;

  /** Other locks on the way are held too briefly to be seen this often in a row. */
  private static final int BLOCKED_LOOKS = 4;

  private final KernelCaches kernel;
  private final long pageBytes;
  private final Duration patience;

  /** A file has one write at a time, so it adds a task only as fast as patience runs out. */
  private final Executor dropping = new DaemonThreads("page-mend").pool(THREADS);

  private final ScheduledExecutorService timer = new DaemonThreads("page-mend-watch").pool(1);

  OvertakenWrites(KernelCaches kernel) {
    this(kernel, KernelCaches.pageBytes(), PATIENCE);
  }

  OvertakenWrites(KernelCaches kernel, long pageBytes, Duration patience) {
    this.kernel = kernel;
    this.pageBytes = pageBytes;
    this.patience = patience;
  }

  /**
   * Completes when the write may be answered. Until the pages are gone, which may be later, an open
   * or a lock drops them too.
   */
  CompletableFuture<Void> mend(Descriptor writer, Span write, Span overtaken) {
    KernelInode inode = writer.inode();
    CompletableFuture<Void> released = new CompletableFuture<>();
    inode.mending(1);
    inode
        .reads()
        .answered(overtaken)
        .thenRun(() -> limit(released))
        .thenRunAsync(() -> drop(writer, write, overtaken, released), dropping)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                LOG.warn("Old pages of inode {} stay for now", writer.file().inode(), failure);
                inode.unseenWrite();
              }
              inode.mending(-1);
              released.complete(null);
            });
    return released;
  }

  /**
   * Only a drop can wait for the writer, so patience begins after the reads. It runs out in steps,
   * and a pause of this process uses up just one.
   */
  private void limit(CompletableFuture<Void> released) {
    long step = patience.toNanos() / PATIENCE_STEPS;
    AtomicInteger left = new AtomicInteger(PATIENCE_STEPS);
    Runnable countDown =
        () -> {
          if (left.decrementAndGet() == 0) {
            released.complete(null);
          }
        };
    Future<?> steps = timer.scheduleWithFixedDelay(countDown, step, step, TimeUnit.NANOSECONDS);
    released.thenRun(() -> steps.cancel(false));
  }

  private void drop(
      Descriptor writer, Span write, Span overtaken, CompletableFuture<Void> released) {
    long number = writer.file().inode();
    long lastPage = (write.end() - 1) / pageBytes * pageBytes;
    boolean filled = write.start() <= lastPage && write.end() - lastPage == pageBytes;
    long unlockedEnd = filled ? overtaken.end() : Math.min(overtaken.end(), lastPage);
    if (overtaken.start() < unlockedEnd) {
      kernel.dropPages(number, overtaken.start(), unlockedEnd - overtaken.start());
    }
    if (unlockedEnd < overtaken.end()) {
      watchThisThread(writer.inode(), released);
      kernel.dropPages(number, lastPage, 1);
    }
  }

  private void watchThisThread(KernelInode inode, CompletableFuture<Void> released) {
    try {
      Look look = new Look(KernelThread.current(), inode, released);
      Future<?> looks =
          timer.scheduleWithFixedDelay(look, LOOK_MICROS, LOOK_MICROS, TimeUnit.MICROSECONDS);
      released.thenRun(() -> looks.cancel(false));
    } catch (IOException e) {
      LOG.debug("A drop of pages cannot be watched, so its writer may wait: {}", e.toString());
    }
  }

  /** Releases the writer once the drop waits for its lock. */
  private static final class Look implements Runnable {
    private final KernelThread dropper;
    private final KernelInode inode;
    private final CompletableFuture<Void> released;
    private int blocked;

    Look(KernelThread dropper, KernelInode inode, CompletableFuture<Void> released) {
      this.dropper = dropper;
      this.inode = inode;
      this.released = released;
    }

    @Override
    public void run() {
      try {
        blocked = dropper.isBlocked() && !inode.isBeingWrittenBack() ? blocked + 1 : 0;
      } catch (IOException e) {
        blocked = 0;
      }
      if (blocked == BLOCKED_LOOKS) {
        released.complete(null);
      }
    }
  }
}
