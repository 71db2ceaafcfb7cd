package org.coaresfs.fuse;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.RemovedInodes;
import org.coaresfs.fuse.lowlevel.DaemonThreads;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.protocol.codec.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps removed files alive for as long as the kernel uses them. It tells of no bind mount and no
 * O_PATH descriptor, so it is asked to let go of each such file: what it keeps is in use.
 * Thread-safe.
 */
final class RemovalWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RemovalWatch.class);

  /** Well under the time between renewals, so that a review holds up no reclaiming. */
  private static final long PERIOD_MILLIS = 500;

  private final KernelCaches kernel;
  private final KernelInodes inodes;
  private final KernelNames names = new KernelNames();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(new DaemonThreads("removal-watch"));

  RemovalWatch(KernelCaches kernel, KernelInodes inodes) {
    this.kernel = kernel;
    this.inodes = inodes;
  }

  void start(FileSystem files) {
    thread.execute(() -> watch(files));
  }

  /** The kernel is being given a name in a directory, which has the kernel's number. */
  void named(long directory, Bytes name, long inode) {
    if (!kernel.prunes()) {
      names.named(new KernelNames.Name(directory, name), inode);
    }
  }

  void renamed(KernelNames.Name from, KernelNames.Name to, long inode, boolean exchanged) {
    if (!kernel.prunes()) {
      names.renamed(from, to, inode, exchanged);
    }
  }

  void forget(long inode) {
    names.forget(inode);
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }

  private void watch(FileSystem files) {
    try (RemovedInodes removed = files.keepRemoved(this::isInUse)) {
      while (!thread.isShutdown()) {
        Thread.sleep(PERIOD_MILLIS);
        review(removed);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static void review(RemovedInodes removed) {
    try {
      removed.review();
    } catch (IOException | RuntimeException e) {
      LOG.info("Removed files could not be reviewed, still trying: {}", e.toString());
    }
  }

  /** One that cannot be pruned is given up, or a cache could keep its space taken for good. */
  boolean isInUse(long inode) {
    if (inodes.get(inode).isOpen()) {
      return true;
    }
    if (!kernel.holds(inode)) {
      return false;
    }
    if (kernel.prunes()) {
      kernel.prune(inode);
      return kernel.holds(inode);
    }
    Optional<List<KernelNames.Name>> cached = names.take(inode);
    cached.ifPresent(list -> list.forEach(each -> kernel.dropName(each.directory(), each.name())));
    return cached.isPresent() && kernel.holds(inode);
  }
}
