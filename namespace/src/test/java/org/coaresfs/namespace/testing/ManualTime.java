package org.coaresfs.namespace.testing;

import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Random;
import org.coaresfs.protocol.time.Scheduler;

/** Time that passes only when the test says so. */
public final class ManualTime implements Scheduler {
  private record Due(long nanos, Runnable task) {}

  private final Queue<Due> tasks = new PriorityQueue<>(Comparator.comparingLong(Due::nanos));
  private final Random random = new Random(1);
  private long nowNanos;

  public void advance(Duration time) {
    long end = nowNanos + time.toNanos();
    while (!tasks.isEmpty() && tasks.peek().nanos() <= end) {
      Due next = tasks.remove();
      nowNanos = next.nanos();
      next.task().run();
    }
    nowNanos = end;
  }

  public int pending() {
    return tasks.size();
  }

  @Override
  public long nanoTime() {
    return nowNanos;
  }

  @Override
  public Alarm schedule(Duration delay, Runnable task) {
    Due due = new Due(nowNanos + delay.toNanos(), task);
    tasks.add(due);
    return () -> tasks.remove(due);
  }

  @Override
  public long randomLong() {
    return random.nextLong();
  }
}
