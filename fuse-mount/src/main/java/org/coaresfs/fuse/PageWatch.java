package org.coaresfs.fuse;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
 * without asking, so the files are polled. Thread-safe.
 */
final class PageWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PageWatch.class);
  private static final int DROPPING_THREADS = 8;

  private final FileSystem files;
  private final Handles<Descriptor> descriptors;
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

  PageWatch(FileSystem files, Handles<Descriptor> descriptors, KernelCaches kernel) {
    this.files = files;
    this.descriptors = descriptors;
    this.kernel = kernel;
  }

  void start() {
    long period = KernelInodes.TIMEOUT.toMillis();
    timer.scheduleAtFixedRate(this::poll, period, period, TimeUnit.MILLISECONDS);
  }

  /** Completes once the kernel has no pages older than the file as this client knows it. */
  CompletableFuture<Void> catchUp(Descriptor descriptor) {
    try {
      return descriptor
          .inode()
          .stalePages(descriptor.file().knownStat().cacheToken())
          .map(stamp -> CompletableFuture.runAsync(() -> drop(descriptor, stamp), dropping))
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
    long inode = descriptor.file().inode();
    Optional<KernelInode.PageStamp> stamp = descriptor.inode().stalePages(cacheToken);
    if (stamp.isPresent() && queued.add(inode)) {
      dropping.execute(
          () -> {
            queued.remove(inode);
            drop(descriptor, stamp.get());
          });
    }
  }

  @Override
  public void close() {
    timer.shutdownNow();
    dropping.shutdown();
  }

  private void poll() {
    Map<Long, Descriptor> watched = new HashMap<>();
    descriptors.all().stream()
        .filter(Descriptor::mayCachePages)
        .forEach(descriptor -> watched.put(descriptor.file().inode(), descriptor));
    List<Long> inodes = List.copyOf(watched.keySet());
    try {
      Iterator<Long> tokens = files.cacheTokens(inodes).iterator();
      inodes.forEach(inode -> dropSoon(requireNonNull(watched.get(inode)), tokens.next()));
    } catch (IOException | RuntimeException e) {
      // Nothing vouches for the pages now. Without them, each read meets the failure itself.
      LOG.info("Open files could not be refreshed: {}", e.toString());
      if (!timer.isShutdown()) {
        inodes.forEach(kernel::dropPages);
      }
    }
  }

  private void drop(Descriptor descriptor, KernelInode.PageStamp stamp) {
    kernel.dropPages(descriptor.file().inode());
    descriptor.inode().droppedPages(stamp);
  }
}
