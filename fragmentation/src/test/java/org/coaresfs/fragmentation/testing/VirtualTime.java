package org.coaresfs.fragmentation.testing;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** Runs timers and tasks on the test's own thread, whenever that waits or lets time pass. */
public final class VirtualTime implements Scheduler, Waiter, Executor {
  private record Due(long nanos, long order) {}

  private static final Instant START = Instant.parse("2020-01-01T00:00:00Z");

  private final NavigableMap<Due, Runnable> tasks =
      new TreeMap<>(Comparator.comparingLong(Due::nanos).thenComparingLong(Due::order));
  private final Random random;
  private long nowNanos;
  private long scheduled;
  private int waitsUntilInterrupt = -1;

  public VirtualTime(long seed) {
    random = new Random(seed);
  }

  public void advance(Duration time) {
    long end = nowNanos + time.toNanos();
    while (!tasks.isEmpty() && tasks.firstKey().nanos() <= end) {
      runNext();
    }
    nowNanos = Math.max(nowNanos, end);
  }

  /** Lets this many waits pass and interrupts the next; a negative number interrupts none. */
  public void interruptAfter(int waits) {
    waitsUntilInterrupt = waits;
  }

  public Clock clock() {
    InstantSource source = () -> START.plusNanos(nowNanos);
    return source.withZone(ZoneOffset.UTC);
  }

  @Override
  public long nanoTime() {
    return nowNanos;
  }

  @Override
  public Alarm schedule(Duration delay, Runnable task) {
    Due due = new Due(nowNanos + delay.toNanos(), scheduled++);
    tasks.put(due, task);
    return () -> tasks.remove(due);
  }

  @Override
  public long randomLong() {
    return random.nextLong();
  }

  @Override
  public void execute(Runnable task) {
    schedule(Duration.ZERO, task);
  }

  @Override
  public <T> T await(CompletableFuture<T> future) throws IOException {
    if (!future.isDone() && waitsUntilInterrupt-- == 0) {
      throw new InterruptedIOException("interrupted by the test");
    }
    while (!future.isDone()) {
      if (tasks.isEmpty()) {
        throw new AssertionError("this wait can never end");
      }
      runNext();
    }
    return Futures.result(future);
  }

  private void runNext() {
    Map.Entry<Due, Runnable> next = tasks.pollFirstEntry();
    nowNanos = Math.max(nowNanos, next.getKey().nanos());
    next.getValue().run();
  }
}
