package org.coaresfs.namespace.past;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.View;

/**
 * The volume's settings. Futures fail as {@link org.coaresfs.namespace.names.Namespace}'s do. Below
 * {@link Settings#UNDO}, every change in this package but {@link #raiseLevel} is {@code
 * EOPNOTSUPP}. Only nodes may make the changes here. Thread-safe.
 */
public interface Policy {
  /** From the leader's state. A leader of the first release gives {@link Overview#FIRST}. */
  CompletableFuture<Overview> overview();

  /** The same, read through the log so that it depends on no clock. */
  CompletableFuture<Overview> provenOverview();

  /**
   * Starts the formats of a level, for good. The caller has heard from every member and voter of
   * that view that it understands them. {@code EBUSY} if the members have changed or are changing.
   */
  CompletableFuture<Settings> raiseLevel(int level, View checked);

  /** Changes those that are given. */
  CompletableFuture<Settings> configure(Optional<Duration> history, Optional<String> snapshots);

  CompletableFuture<?> account(Usage usage);
}
