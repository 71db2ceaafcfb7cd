package org.coaresfs.node.work;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.time.Scheduler;

/** Holds background work to a rate, with no credit for idle time. Its monitor guards its state. */
public final class Throttle {
  private final Scheduler scheduler;
  private final double nanosPerByte;
  private long paidUntilNanos;

  public Throttle(Scheduler scheduler, long bytesPerSecond) {
    this.scheduler = scheduler;
    this.nanosPerByte = 1e9 / bytesPerSecond;
    this.paidUntilNanos = scheduler.nanoTime();
  }

  /** Accounts for work done since the last call, and completes when more may be done. */
  public synchronized CompletableFuture<Void> spent(long bytes) {
    long now = scheduler.nanoTime();
    long debt = Math.max(0, paidUntilNanos + (long) (bytes * nanosPerByte) - now);
    paidUntilNanos = now + debt;
    return debt == 0
        ? CompletableFuture.completedFuture(null)
        : scheduler.delay(Duration.ofNanos(debt));
  }
}
