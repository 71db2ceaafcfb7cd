package org.coaresfs.node.settings;

import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.coaresfs.node.work.Chores;

/** Has the leader raise the level as soon as the last node is upgraded. */
public record LevelRise(Levels levels, BooleanSupplier onDuty) implements Chores.Chore {
  private static final Duration REST = Duration.ofSeconds(2);
  private static final Duration REST_WHEN_DONE = Duration.ofDays(1);

  @Override
  public Duration takeTurn() throws IOException {
    return onDuty.getAsBoolean() && levels.raise().isEmpty() ? REST_WHEN_DONE : REST;
  }
}
