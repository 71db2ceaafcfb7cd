package org.coaresfs.node.history;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.time.Waiter;

/** Has the leader age history when that is due, so that an idle volume writes nothing for it. */
public record Expiry(Policy policy, History history, Clock clock, BooleanSupplier onDuty)
    implements Chores.Chore {
  private static final Duration REST = Duration.ofSeconds(2);

  @Override
  public Duration takeTurn() throws IOException {
    if (onDuty.getAsBoolean()
        && Waiter.BLOCKING
            .await(policy.overview())
            .agesAt()
            .filter(due -> !due.isAfter(clock.instant()))
            .isPresent()) {
      Waiter.BLOCKING.await(history.age());
    }
    return REST;
  }
}
