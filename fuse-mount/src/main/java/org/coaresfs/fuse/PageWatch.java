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
import java.util.concurrent.ExecutorService;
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
 * that were read longest ago lose their pages instead. Thread-safe.
 */
final class PageWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PageWatch.class);
  private static final int DROPPING_THREADS = 8;
  private static final int MAX_WATCHED = 2048;

  private final FileSystem files;
  private final KernelCaches kernel;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(new DaemonThreads("page-watch"));

  /**
   * Its queue holds one task for each lock request or write, and at most one more for each open
   * file.
   */
  private final ExecutorService dropping =
      Executors.newFixedThreadPool(DROPPING_THREADS, new DaemonThreads("page-drop"));

  private final Set<Long> queued = ConcurrentHashMap.newKeySet();

  /** Oldest first. Its monitor guards it. */
  private final Map<Long, KernelInode> watched = new LinkedHashMap<>(16, 0.75f, true);

  PageWatch(FileSystem files, KernelCaches kernel) {
    this.files = files;
    this.kernel = kernel;
  }

  void start() {
    long period = KernelInodes.TIMEOUT.toMillis();
    timer.scheduleAtFixedRate(this::poll, period, period, TimeUnit.MILLISECONDS);
  }

  /** The kernel is about to get pages of the file, or to keep those that it has. */
  void watch(Descriptor descriptor) {
    synchronized (watched) {
      watched.put(descriptor.file().inode(), descriptor.inode());
    }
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
    dropIfStale(descriptor.file().inode(), descriptor.inode(), cacheToken);
  }

  @Override
  public void close() {
    timer.shutdownNow();
    dropping.shutdown();
  }

  private void poll() {
    Map<Long, KernelInode> polled = trimWatched();
    try {
      Iterator<Long> tokens = files.cacheTokens(List.copyOf(polled.keySet())).iterator();
      polled.forEach((number, inode) -> dropIfStale(number, inode, tokens.next()));
    } catch (IOException | RuntimeException e) {
      // Nothing vouches for the pages now. Without them, each read meets the failure itself.
      LOG.info("Open files could not be refreshed: {}", e.toString());
      // A drop would only wait for a read that is stuck too.
      polled.values().removeIf(inode -> inode.isBeingRead() || timer.isShutdown());
      polled.keySet().forEach(number -> queue(number, () -> kernel.dropPages(number)));
    }
  }

  /** Gives the files that stay. One that is closed is checked when it is opened again. */
  private Map<Long, KernelInode> trimWatched() {
    synchronized (watched) {
      watched.values().removeIf(inode -> !inode.mayUsePages());
      Iterator<Long> oldest = watched.keySet().iterator();
      while (watched.size() > MAX_WATCHED) {
        long number = oldest.next();
        oldest.remove();
        queue(number, () -> kernel.dropPages(number));
      }
      return new LinkedHashMap<>(watched);
    }
  }

  private void dropIfStale(long number, KernelInode inode, long cacheToken) {
    inode
        .stalePages(cacheToken)
        .ifPresent(stamp -> queue(number, () -> drop(number, inode, stamp)));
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
