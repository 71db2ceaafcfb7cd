package org.coaresfs.protocol.time;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@link CompletableFuture} lacks. */
public final class Futures {
  private Futures() {}

  /** The failure itself, without the wrappers that dependent stages put around it. */
  public static Throwable cause(Throwable failure) {
    Throwable cause = failure;
    while ((cause instanceof CompletionException || cause instanceof ExecutionException)
        && cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause;
  }

  /** The value of a future that is done. I/O and unchecked failures are thrown as they are. */
  public static <T extends @Nullable Object> T result(CompletableFuture<T> done)
      throws IOException {
    try {
      return done.join();
    } catch (CompletionException e) {
      Throwable cause = cause(e);
      if (cause instanceof IOException io) {
        throw io;
      }
      if (cause instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      throw new IOException(cause);
    }
  }

  /** Starts the work, and turns what it throws at once into a failed future. */
  public static <T extends @Nullable Object> CompletableFuture<T> start(
      Supplier<CompletableFuture<T>> work) {
    try {
      return work.get();
    } catch (RuntimeException e) {
      return failedFuture(e);
    }
  }

  /** Completes when all have, and fails then if any did. */
  public static CompletableFuture<Void> all(Collection<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(new CompletableFuture<?>[0]));
  }

  /** The values in their order, once all are there. */
  public static <T> CompletableFuture<List<T>> collect(List<CompletableFuture<T>> futures) {
    return all(futures).thenApply(done -> futures.stream().map(CompletableFuture::join).toList());
  }

  /**
   * Repeats a step for as long as it gives true. Steps that finish at once do not grow the stack.
   */
  public static CompletableFuture<Void> repeat(Supplier<CompletableFuture<Boolean>> step) {
    CompletableFuture<Void> finished = new CompletableFuture<>();
    resume(step, finished);
    return finished;
  }

  private static void resume(
      Supplier<CompletableFuture<Boolean>> step, CompletableFuture<Void> finished) {
    CompletableFuture<Boolean> more = start(step);
    while (more.isDone() && !more.isCompletedExceptionally() && more.join()) {
      more = start(step);
    }
    more.whenComplete(
        (again, failure) -> {
          if (failure != null) {
            finished.completeExceptionally(cause(failure));
          } else if (again) {
            resume(step, finished);
          } else {
            finished.complete(null);
          }
        });
  }

  /** Does the work for each item, at most {@code width} at a time. A failure starts no more. */
  public static <T> CompletableFuture<Void> forEach(
      Collection<T> items, int width, Function<T, CompletableFuture<?>> work) {
    Queue<T> waiting = new ConcurrentLinkedQueue<>(items);
    Supplier<CompletableFuture<Boolean>> next =
        () -> {
          T item = waiting.poll();
          return item == null ? completedFuture(false) : work.apply(item).thenApply(done -> true);
        };
    List<CompletableFuture<Void>> lanes = new ArrayList<>();
    for (int lane = Math.min(width, items.size()); lane > 0; lane--) {
      lanes.add(repeat(next).whenComplete((done, failure) -> waiting.clear()));
    }
    return all(lanes);
  }

  /** The items in runs of at most {@code size}, for work that goes a batch at a time. */
  public static <T> List<List<T>> batches(List<T> items, int size) {
    List<List<T>> batches = new ArrayList<>();
    for (int from = 0; from < items.size(); from += size) {
      batches.add(items.subList(from, Math.min(items.size(), from + size)));
    }
    return batches;
  }
}
