package org.coaresfs.node.store;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Times the calls that wait for the disk, since one that never returns reports nothing by itself.
 * Thread-safe, and no question to it blocks.
 */
public final class DiskWatch {
  /** A disk that has kept a call waiting for this long counts as hung, until the call returns. */
  public static final Duration HUNG_AFTER = Duration.ofSeconds(5);

  private final LongSupplier nanoTime;
  private final Map<Thread, Long> beganNanos = new ConcurrentHashMap<>();
  private volatile long syncedNanos;

  DiskWatch(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.syncedNanos = nanoTime.getAsLong() - HUNG_AFTER.toNanos();
  }

  /** Calls do not nest. */
  <T> T get(Checked.Query<T> call) throws IOException {
    Thread caller = Thread.currentThread();
    beganNanos.put(caller, nanoTime.getAsLong());
    try {
      return call.get();
    } finally {
      beganNanos.remove(caller);
    }
  }

  /** Times a call that ends with a sync, and so shows that the disk works. */
  void sync(Checked.Step call) throws IOException {
    get(
        () -> {
          call.run();
          return true;
        });
    syncedNanos = nanoTime.getAsLong();
  }

  Duration sinceSync() {
    return Duration.ofNanos(nanoTime.getAsLong() - syncedNanos);
  }

  /** How long the oldest call under way has waited. */
  public Duration longestWait() {
    if (beganNanos.isEmpty()) {
      return Duration.ZERO;
    }
    long now = nanoTime.getAsLong();
    long longest = 0;
    for (long began : beganNanos.values()) {
      longest = Math.max(longest, now - began);
    }
    return Duration.ofNanos(longest);
  }

  public boolean isHung() {
    return longestWait().compareTo(HUNG_AFTER) >= 0;
  }
}
