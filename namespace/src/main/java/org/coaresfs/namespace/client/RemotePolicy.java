package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.protocol.View;

/** The settings, through the leader. */
record RemotePolicy(Operations operations) implements Policy {
  @Override
  public CompletableFuture<Overview> overview() {
    return overview(false);
  }

  @Override
  public CompletableFuture<Overview> provenOverview() {
    return overview(true);
  }

  @Override
  public CompletableFuture<Settings> raiseLevel(int level, View checked) {
    return operations.submit(
        new PastCommand.RaiseLevel(level, checked.current().index()), Settings::read);
  }

  @Override
  public CompletableFuture<Settings> configure(
      Optional<Duration> history, Optional<String> snapshots) {
    return operations.submit(new PastCommand.Configure(history, snapshots), Settings::read);
  }

  @Override
  public CompletableFuture<?> account(Usage usage) {
    return operations.submit(new PastCommand.Account(usage));
  }

  private CompletableFuture<Overview> overview(boolean throughLog) {
    return operations
        .ask(new PastQuery.Survey(), throughLog, Overview::read)
        .exceptionallyCompose(
            failure ->
                ErrnoException.is(Errno.EOPNOTSUPP, failure)
                    ? completedFuture(Overview.FIRST)
                    : failedFuture(failure));
  }
}
