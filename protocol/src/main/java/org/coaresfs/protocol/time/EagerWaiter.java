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

  private final Waiter blocking;
  private final LongSupplier nanoTime;
  private final AtomicBoolean awake = new AtomicBoolean();

  /** An update that is lost in a race costs one wait of the wrong kind. */
  private volatile int slowAnswers;

  public EagerWaiter(Waiter blocking, LongSupplier nanoTime) {
    this.blocking = blocking;
    this.nanoTime = nanoTime;
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // The yield is a courtesy; no result depends on it.
  public <T extends @Nullable Object> T await(CompletableFuture<T> future) throws IOException {
    if (future.isDone()) {
      return blocking.await(future);
    }
    long began = nanoTime.getAsLong();
    if (slowAnswers < PATIENCE && awake.compareAndSet(false, true)) {
      while (!future.isDone() && isSoonAfter(began)) {
        Thread.yield();
      }
      awake.set(false);
    }
    T value = blocking.await(future);
    slowAnswers = isSoonAfter(began) ? 0 : Math.min(PATIENCE, slowAnswers + 1);
    return value;
  }

  private boolean isSoonAfter(long began) {
    return nanoTime.getAsLong() - began < AWAKE_NANOS;
  }
}
