package org.coaresfs.fuse;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.coaresfs.fuse.lowlevel.DaemonThreads;
import org.coaresfs.fuse.lowlevel.KernelCaches;

/**
 * Answers SEEK_DATA and SEEK_HOLE. The kernel asks without writing back what was stored through a
 * mapping, so a hole in a file that may be mapped is believed only after its pages were dropped.
 * Older kernels do not wait there for a write-back that had begun, so no hole is believed during
 * one. Thread-safe.
 */
final class HoleSearch implements AutoCloseable {
  private static final int THREADS = 2;
  private static final int MAX_FILLED_HOLES = 16;

  private interface Search {
    OptionalLong run() throws IOException;
  }

  private final KernelCaches kernel;

  /** The kernel sends one search at a time for a file, which bounds the queue. */
  private final ExecutorService checking =
      Executors.newFixedThreadPool(THREADS, new DaemonThreads("hole-check"));

  HoleSearch(KernelCaches kernel) {
    this.kernel = kernel;
  }

  CompletableFuture<OptionalLong> data(Descriptor descriptor, long offset) throws IOException {
    Holes holes = new Holes(descriptor.use());
    OptionalLong data = holes.nextData(offset);
    if (!descriptor.inode().mayHaveDirtyPages() || data.orElse(holes.size()) <= offset) {
      return completedFuture(data);
    }
    return later(
        () -> {
          writeBack(holes, offset, data);
          return descriptor.inode().isBeingWrittenBack() && offset < holes.size()
              ? OptionalLong.of(offset)
              : holes.nextData(offset);
        });
  }

  CompletableFuture<OptionalLong> hole(Descriptor descriptor, long offset) throws IOException {
    Holes holes = new Holes(descriptor.use());
    OptionalLong hole = holes.nextHole(offset);
    if (!descriptor.inode().mayHaveDirtyPages()
        || hole.isEmpty()
        || hole.getAsLong() >= holes.size()) {
      return completedFuture(hole);
    }
    return later(() -> confirm(descriptor.inode(), holes, hole.getAsLong()));
  }

  @Override
  public void close() {
    checking.shutdown();
  }

  private OptionalLong confirm(KernelInode inode, Holes holes, long first) throws IOException {
    long hole = first;
    for (int filled = 0; filled < MAX_FILLED_HOLES && hole < holes.size(); filled++) {
      writeBack(holes, hole, holes.nextData(hole));
      if (inode.isBeingWrittenBack()) {
        break;
      }
      long now = holes.nextHole(hole).orElse(hole);
      if (now == hole) {
        return OptionalLong.of(hole);
      }
      hole = now;
    }
    return OptionalLong.of(holes.size());
  }

  private void writeBack(Holes holes, long start, OptionalLong end) {
    long length = end.isPresent() ? Math.max(1, end.getAsLong() - start) : KernelCaches.TO_THE_END;
    kernel.dropPages(holes.file().inode(), start, length);
  }

  private CompletableFuture<OptionalLong> later(Search search) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return search.run();
          } catch (IOException e) {
            throw new CompletionException(e);
          }
        },
        checking);
  }
}
