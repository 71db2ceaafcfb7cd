package org.coaresfs.protocol.time;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Stays awake for a moment before it blocks, since being woken takes about as long as an answer
 * from a nearby node. One thread at a time does so, giving way to any other that can run, and only
 * while answers do come that soon. Thread-safe.
 */
public final class EagerWaiter implements Waiter {
  private static final long AWAKE_NANOS = TimeUnit.MICROSECONDS.toNanos(300);

  /** After this many slow answers in a row, waits block at once. */
  private static final int PATIENCE = 4;

  /**
   * On a busy host, giving way costs a whole time slice, where a thread that is woken would go
   * first. Waits then block at once for this many times as long as was lost.
   */
  private static final int REST_FACTOR = 100;

  private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Waiter blocking;
  private final LongSupplier nanoTime;
  private final AtomicBoolean awake = new AtomicBoolean();

  /** An update that is lost in a race costs one wait of the wrong kind. */
  private volatile int slowAnswers;

  private volatile long restUntilNanos;

  public EagerWaiter(Waiter blocking, LongSupplier nanoTime) {
    this.blocking = blocking;
    this.nanoTime = nanoTime;
    this.restUntilNanos = nanoTime.getAsLong();
  }

  @Override
  public <T extends @Nullable Object> T await(CompletableFuture<T> future) throws IOException {
    if (future.isDone()) {
      return blocking.await(future);
    }
    long began = nanoTime.getAsLong();
    if (slowAnswers < PATIENCE && began - restUntilNanos >= 0 && awake.compareAndSet(false, true)) {
      stayAwake(future, began);
      awake.set(false);
    }
    T value = blocking.await(future);
    slowAnswers = isSoonAfter(began) ? 0 : Math.min(PATIENCE, slowAnswers + 1);
    return value;
  }

  @SuppressWarnings("ThreadPriorityCheck") // The yield is a courtesy; no result depends on it.
  private void stayAwake(CompletableFuture<?> future, long began) {
    while (!future.isDone() && isSoonAfter(began)) {
      Thread.yield();
    }
    long lost = nanoTime.getAsLong() - began - AWAKE_NANOS;
    if (lost > AWAKE_NANOS) {
      restUntilNanos = began + Math.min(LONGEST_REST_NANOS, REST_FACTOR * lost);
    }
  }

  private boolean isSoonAfter(long began) {
    return nanoTime.getAsLong() - began < AWAKE_NANOS;
  }
}
