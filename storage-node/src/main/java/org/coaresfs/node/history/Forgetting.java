package org.coaresfs.node.history;

import java.io.IOException;
import java.time.Duration;
import java.util.function.LongConsumer;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** Has the oldest of history forgotten, and waits for that. It has no state of its own. */
public record Forgetting(Policy policy, History history, Scheduler scheduler, Waiter waiter) {
  private static final Duration STANDSTILL = Duration.ofMinutes(2);

  /** Returns once no entry below this number is left, and tells the listener the oldest so far. */
  public void below(long entry, LongConsumer progress) throws IOException {
    long oldest = oldest();
    if (oldest >= entry) {
      return;
    }
    waiter.await(history.forgetBelow(entry));
    Backoff backoff = new Backoff(scheduler, Duration.ofMillis(20), Duration.ofMillis(500));
    long moved = scheduler.nanoTime();
    for (long now = oldest(); now < entry; now = oldest()) {
      if (now > oldest) {
        oldest = now;
        moved = scheduler.nanoTime();
        progress.accept(now);
      } else if (scheduler.nanoTime() - moved > STANDSTILL.toNanos()) {
        throw new IOException("history is not being freed; check 'status' and the leader's log");
      }
      waiter.await(scheduler.delay(backoff.next()));
    }
  }

  public Overview overview() throws IOException {
    return waiter.await(policy.overview());
  }

  private long oldest() throws IOException {
    return overview().oldest();
  }
}
