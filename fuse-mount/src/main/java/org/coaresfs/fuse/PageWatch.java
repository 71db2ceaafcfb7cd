package org.coaresfs.fuse;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.fuse.lowlevel.DaemonThreads;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the pages of open files within a second of other hosts. The kernel serves cached pages
 * without asking, so the files that may have some are polled. Beyond a number of those, the ones
 * that were read longest ago lose their pages instead. So do those whose poll is overdue.
 * Thread-safe.
 */
final class PageWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PageWatch.class);
  private static final int DROPPING_THREADS = 8;
  private static final int EXPIRING_THREADS = 32;
  private static final int MAX_WATCHED = 2048;
  private static final int POLLED_TOGETHER = 256;
  private static final long EXPIRY_MILLIS = 100;

  private final FileSystem files;
  private final KernelCaches kernel;

  /** A poll waits for as long as the nodes are out of reach, so expiry has a thread of its own. */
  private final ScheduledExecutorService timer =
      Executors.newScheduledThreadPool(2, new DaemonThreads("page-watch"));

  /**
   * Its queue holds one task for each lock request or write, and at most two more for each open
   * file.
   */
  private final Executor dropping = new DaemonThreads("page-drop").pool(DROPPING_THREADS);

  /** Its queue holds a few tasks for each watched file. */
  private final Executor expiring = new DaemonThreads("page-expiry").pool(EXPIRING_THREADS);

  private final Set<Long> queued = ConcurrentHashMap.newKeySet();

  /** Oldest first. Its monitor guards it. */
  private final Map<Long, WatchedFile> watched = new LinkedHashMap<>(16, 0.75f, true);

  PageWatch(FileSystem files, KernelCaches kernel) {
    this.files = files;
    this.kernel = kernel;
  }

  void start() {
    long period = KernelInodes.TIMEOUT.toMillis();
    timer.scheduleAtFixedRate(this::poll, period, period, TimeUnit.MILLISECONDS);
    timer.scheduleWithFixedDelay(this::expire, period, EXPIRY_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** The kernel is about to get pages of the file, or to keep those that it has. */
  void watch(Descriptor descriptor) {
    long number = descriptor.file().inode();
    WatchedFile file;
    synchronized (watched) {
      file = watched.get(number);
      if (file == null || !file.inode().equals(descriptor.inode())) {
        file = new WatchedFile(number, descriptor.inode(), System.nanoTime());
        watched.put(number, file);
      }
    }
    file.getsPages();
  }

  /** Completes once the kernel has no pages older than the file as this client knows it. */
  CompletableFuture<Void> catchUp(Descriptor descriptor) {
    try {
      return descriptor
          .inode()
          .stalePages(descriptor.file().knownStat().cacheToken())
          .map(
              stamp ->
                  CompletableFuture.runAsync(
                      () -> drop(descriptor.file().inode(), descriptor.inode(), stamp), dropping))
          .orElse(completedFuture(null));
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  /**
   * Completes once no page hides a write that went past the page cache. Kernels drop such pages
   * before the write at best, and a reader may fetch them again in between.
   */
  CompletableFuture<Void> bypassed(Descriptor writer, long offset, long length) {
    return writer.inode().bypassed()
        ? CompletableFuture.runAsync(
            () -> kernel.dropPages(writer.file().inode(), offset, length), dropping)
        : completedFuture(null);
  }

  /** Drops the pages in the background, if they are stale. */
  void dropSoon(Descriptor descriptor, long cacheToken) {
    long number = descriptor.file().inode();
    descriptor
        .inode()
        .stalePages(cacheToken)
        .ifPresent(stamp -> queue(number, () -> drop(number, descriptor.inode(), stamp)));
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }

  private void poll() {
    trimWatched();
    List<WatchedFile> all = stillOpen();
    try {
      for (int first = 0; first < all.size(); first += POLLED_TOGETHER) {
        poll(all.subList(first, Math.min(all.size(), first + POLLED_TOGETHER)));
      }
    } catch (IOException | RuntimeException e) {
      LOG.info("Open files could not be refreshed: {}", e.toString());
    }
  }

  private void poll(List<WatchedFile> some) throws IOException {
    long began = System.nanoTime();
    Iterator<Long> tokens =
        files.cacheTokens(some.stream().map(WatchedFile::number).toList()).iterator();
    some.forEach(file -> file.polled(tokens.next(), began, kernel, dropping));
  }

  private void expire() {
    stillOpen().forEach(file -> file.expire(System.nanoTime(), kernel, expiring));
  }

  /** A file that is closed is checked when it is opened again. */
  private List<WatchedFile> stillOpen() {
    synchronized (watched) {
      watched.values().removeIf(file -> !file.inode().mayUsePages());
      return List.copyOf(watched.values());
    }
  }

  private void trimWatched() {
    synchronized (watched) {
      watched.values().removeIf(file -> !file.inode().mayUsePages());
      Iterator<Long> oldest = watched.keySet().iterator();
      while (watched.size() > MAX_WATCHED) {
        long number = oldest.next();
        oldest.remove();
        queue(number, () -> kernel.dropPages(number));
      }
    }
  }

  private void queue(long number, Runnable drop) {
    if (queued.add(number)) {
      dropping.execute(
          () -> {
            queued.remove(number);
            drop.run();
          });
    }
  }

  private void drop(long number, KernelInode inode, KernelInode.PageStamp stamp) {
    kernel.dropPages(number);
    inode.droppedPages(stamp);
  }
}
