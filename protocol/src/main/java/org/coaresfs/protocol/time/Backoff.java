package org.coaresfs.protocol.time;

import java.time.Duration;

/**
 * Pauses that double up to a limit, each drawn from the upper three quarters. Owned by one task.
 */
public final class Backoff {
  private final Scheduler scheduler;
  private final long limitNanos;
  private long ceilingNanos;

  public Backoff(Scheduler scheduler, Duration first, Duration limit) {
    this.scheduler = scheduler;
    this.ceilingNanos = first.toNanos();
    this.limitNanos = limit.toNanos();
  }

  public Duration next() {
    long pause = ceilingNanos - Math.floorMod(scheduler.randomLong(), ceilingNanos * 3 / 4 + 1);
    ceilingNanos = Math.min(limitNanos, ceilingNanos * 2);
    return Duration.ofNanos(pause);
  }
}
