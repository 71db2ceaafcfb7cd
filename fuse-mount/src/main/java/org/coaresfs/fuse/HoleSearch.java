package org.coaresfs.fuse;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.coaresfs.fuse.lowlevel.DaemonThreads;
import org.coaresfs.fuse.lowlevel.KernelCaches;

/**
 * Answers SEEK_DATA and SEEK_HOLE. The kernel asks without writing back what was stored through a
 * mapping, so a hole in a file that may be mapped is believed only after its pages were dropped.
 * Older kernels do not wait there for a write-back that had begun, which may not even have been
 * sent. On them a hole is believed only once the search is the one request without a reply.
 * Thread-safe.
 */
final class HoleSearch {
  private static final int THREADS = 2;
  private static final int MAX_FILLED_HOLES = 16;

  /** A millisecond apart. It is always true to say that the rest is data. */
  private static final int MAX_LOOKS = 20;

  private interface Search {
    OptionalLong run() throws IOException;
  }

  private final KernelCaches kernel;

  /** The kernel sends one search at a time for a file, which bounds the queue. */
  private final Executor checking = new DaemonThreads("hole-check").pool(THREADS);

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
        () ->
            writeBack(holes, offset, data) || offset >= holes.size()
                ? holes.nextData(offset)
                : OptionalLong.of(offset));
  }

  CompletableFuture<OptionalLong> hole(Descriptor descriptor, long offset) throws IOException {
    Holes holes = new Holes(descriptor.use());
    OptionalLong hole = holes.nextHole(offset);
    if (!descriptor.inode().mayHaveDirtyPages()
        || hole.isEmpty()
        || hole.getAsLong() >= holes.size()) {
      return completedFuture(hole);
    }
    return later(() -> confirm(holes, hole.getAsLong()));
  }

  private OptionalLong confirm(Holes holes, long first) throws IOException {
    long hole = first;
    for (int filled = 0; filled < MAX_FILLED_HOLES && hole < holes.size(); filled++) {
      if (!writeBack(holes, hole, holes.nextData(hole))) {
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

  /** Gives whether all that was stored in the range is known to have arrived. */
  private boolean writeBack(Holes holes, long start, OptionalLong end) throws IOException {
    long length = end.isPresent() ? Math.max(1, end.getAsLong() - start) : KernelCaches.TO_THE_END;
    kernel.dropPages(holes.file().inode(), start, length);
    return kernel.awaitsWriteBacks() || becomesTheOnlyRequest();
  }

  private boolean becomesTheOnlyRequest() throws IOException {
    for (int look = 0; look < MAX_LOOKS; look++) {
      OptionalInt unanswered = kernel.unanswered();
      if (unanswered.isEmpty() || unanswered.getAsInt() == 1) {
        return unanswered.isPresent();
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
    return false;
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
