package org.coaresfs.node.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.protocol.time.Waiter;

/**
 * Finds out whether the disk answers, also while nothing else uses it. At most one probe is under
 * way, on a thread of its own. This object's monitor guards its start.
 */
final class DiskProbe {
  /** A sync as recent as this makes a probe needless. */
  private static final Duration FRESH = Duration.ofSeconds(1);

  private final Index index;
  private final DiskWatch watch;
  private CompletableFuture<Boolean> last = completedFuture(true);

  DiskProbe(Index index, DiskWatch watch) {
    this.index = index;
    this.watch = watch;
  }

  /** Gives false as soon as the disk counts as hung. It does not block. */
  synchronized CompletableFuture<Boolean> answers() {
    Duration left = DiskWatch.HUNG_AFTER.minus(watch.longestWait());
    if (left.isNegative()) {
      return completedFuture(false);
    } else if (watch.sinceSync().compareTo(FRESH) < 0) {
      return completedFuture(true);
    } else if (last.isDone()) {
      CompletableFuture<Boolean> started = new CompletableFuture<>();
      Thread thread = new Thread(() -> probe(started), "disk-probe");
      thread.setDaemon(true);
      thread.start();
      last = started;
    }
    return last.copy().completeOnTimeout(false, left.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void probe(CompletableFuture<Boolean> result) {
    try {
      // The journal times its own sync, which may be followed by others before this one's turn.
      watch.get(
          () -> {
            index.write(List.of());
            return true;
          });
      Waiter.BLOCKING.await(index.sync());
      result.complete(true);
    } catch (IOException | RuntimeException e) {
      result.completeExceptionally(e);
    }
  }
}
