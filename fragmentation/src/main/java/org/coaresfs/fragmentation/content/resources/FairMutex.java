package org.coaresfs.fragmentation.content.resources;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * A fair mutex that may be held while waiting, and whose own waits go through the waiter. The
 * thread that holds it has the turn. Thread-safe.
 */
public final class FairMutex {
  /** Work that is done in turn. */
  public interface Work<T extends @Nullable Object> {
    T run() throws IOException;
  }

  /** Work with no result. */
  public interface Step {
    void run() throws IOException;
  }

  private final Waiter waiter;

  /** Completes when the last thread that asked is through. */
  private final AtomicReference<CompletableFuture<Void>> last =
      new AtomicReference<>(CompletableFuture.completedFuture(null));

  public FairMutex(Waiter waiter) {
    this.waiter = waiter;
  }

  public <T extends @Nullable Object> T call(Work<T> work) throws IOException {
    CompletableFuture<Void> mine = new CompletableFuture<>();
    CompletableFuture<Void> ahead = last.getAndSet(mine);
    try {
      if (!ahead.isDone()) {
        waiter.await(ahead);
      }
      return work.run();
    } finally {
      // An interrupted thread leaves its place in the line, and passes it on when it comes up.
      ahead.thenRun(() -> mine.complete(null));
    }
  }

  public void run(Step step) throws IOException {
    call(
        () -> {
          step.run();
          return true;
        });
  }
}
