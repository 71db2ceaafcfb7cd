package org.coaresfs.protocol.time;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The clock, the timers and the randomness of protocol code. Thread-safe. */
public interface Scheduler {
  /** A monotonic time with no meaning outside this process. */
  long nanoTime();

  /** Runs a short task that does not block, never before this call returns on a single thread. */
  Alarm schedule(Duration delay, Runnable task);

  /** 64 random bits, good enough for ids that must differ between processes. */
  long randomLong();

  /** Completes after the delay. */
  default CompletableFuture<Void> delay(Duration delay) {
    CompletableFuture<Void> elapsed = new CompletableFuture<>();
    schedule(delay, () -> elapsed.complete(null));
    return elapsed;
  }

  /** A task that has been scheduled. */
  interface Alarm {
    /** Keeps the task from running, unless it has begun. */
    void cancel();
  }
}
