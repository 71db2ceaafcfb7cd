package org.coaresfs.node.collection;

import java.time.Duration;
import org.coaresfs.protocol.time.Scheduler;

/**
 * A node's note of who is driving a round. A new epoch ends the round before it, so two drivers
 * that did not take turns could keep each other from finishing. Safety does not depend on it.
 * Guarded by this.
 */
final class Occupancy {
  static final Duration HEARTBEAT = Duration.ofSeconds(2);
  private static final Duration SILENCE = HEARTBEAT.multipliedBy(4);

  private final Scheduler scheduler;
  private long epoch = -1;
  private long finishedEpoch = -1;
  private long driver;
  private long heardNanos;

  Occupancy(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  synchronized void heard(long from, long inEpoch) {
    if (inEpoch >= epoch) {
      epoch = inEpoch;
      driver = from;
      heardNanos = scheduler.nanoTime();
    }
  }

  synchronized void finished(long inEpoch) {
    finishedEpoch = Math.max(finishedEpoch, inEpoch);
  }

  synchronized boolean isTakenBeside(long asker) {
    return epoch > finishedEpoch
        && driver != asker
        && scheduler.nanoTime() - heardNanos < SILENCE.toNanos();
  }
}
