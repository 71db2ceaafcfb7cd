package org.coaresfs.node.work;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.time.Scheduler;
import org.junit.jupiter.api.Test;

class ThrottleTest {
  private final List<Duration> pauses = new ArrayList<>();
  private long nowNanos;

  private final Scheduler scheduler =
      new Scheduler() {
        @Override
        public long nanoTime() {
          return nowNanos;
        }

        @Override
        public Alarm schedule(Duration delay, Runnable task) {
          pauses.add(delay);
          nowNanos += delay.toNanos();
          task.run();
          return () -> {};
        }

        @Override
        public long randomLong() {
          return 0;
        }
      };

  @Test
  void timeSpentWorkingCountsButIdleTimeIsNotSavedUp() {
    Throttle throttle = new Throttle(scheduler, 1000);
    nowNanos += Duration.ofMillis(300).toNanos();
    throttle.spent(1000);
    nowNanos += Duration.ofHours(1).toNanos();
    throttle.spent(1000);
    throttle.spent(2000);
    assertThat(pauses).containsExactly(Duration.ofMillis(700), Duration.ofSeconds(2));
  }
}
