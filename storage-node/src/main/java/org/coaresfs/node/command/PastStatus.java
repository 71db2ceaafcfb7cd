package org.coaresfs.node.command;

import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.settings.Terms;
import org.coaresfs.protocol.time.Waiter;

/** Adds snapshots and history to a status report, unless no leader tells of them in time. */
public record PastStatus(Survey survey, Policy policy) {
  public StatusReport.Volume status() throws IOException {
    CompletableFuture<Optional<StatusReport.Past>> past =
        policy
            .overview()
            .thenApply(overview -> Optional.of(describe(overview)))
            .orTimeout(Survey.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
            .exceptionally(failure -> Optional.empty());
    StatusReport.Volume volume = survey.status();
    return volume.leader().isEmpty() ? volume : volume.with(Waiter.BLOCKING.await(past));
  }

  private static StatusReport.Past describe(Overview overview) {
    return new StatusReport.Past(
        overview.settings().level(),
        Terms.format(overview.settings().history()),
        overview.entries(),
        overview.snapshots(),
        overview
            .usage()
            .map(
                usage ->
                    new StatusReport.Usage(
                        usage.measured().truncatedTo(ChronoUnit.SECONDS).toString(),
                        usage.liveBytes(),
                        usage.historyBytes(),
                        usage.snapshotBytes())));
  }
}
