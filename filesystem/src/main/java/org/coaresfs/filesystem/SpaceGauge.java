package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;
import org.jspecify.annotations.Nullable;

/**
 * The volume's size, from its members' disks. Blocks spread evenly, so the fullest disk decides.
 * History counts as free, since it gives way. Its monitor guards the last readings.
 */
final class SpaceGauge {
  private static final Duration STRAGGLER_WAIT = Duration.ofMillis(300);

  private final Transport transport;
  private final Scheduler scheduler;
  private final KnownView known;
  private final Policy policy;
  private @Nullable Space last;
  private long historyBytes;
  private CompletableFuture<Void> askingLeader = completedFuture(null);

  SpaceGauge(Transport transport, Scheduler scheduler, KnownView known, Policy policy) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.known = known;
    this.policy = policy;
  }

  /** If no member answers it gives the last reading, so that {@code df} does not hang. */
  CompletableFuture<Space> read() {
    Configuration configuration = known.get().newest();
    List<Reply.SpaceReport> reports = new CopyOnWriteArrayList<>();
    CompletableFuture<Void> enough = new CompletableFuture<>();
    List<CompletableFuture<Void>> calls = new ArrayList<>();
    for (Member member : configuration.members()) {
      calls.add(
          transport
              .call(member, new Request.Space(), Reply.SpaceReport.class)
              .thenAccept(
                  report -> {
                    reports.add(report);
                    scheduler.schedule(STRAGGLER_WAIT, () -> enough.complete(null));
                  }));
    }
    calls.add(askLeader());
    Futures.all(calls).whenComplete((all, failure) -> enough.complete(null));
    return enough.thenCompose(done -> settle(configuration, List.copyOf(reports)));
  }

  /** One question is out at a time, and nobody waits long for it: there may be no leader. */
  private CompletableFuture<Void> askLeader() {
    CompletableFuture<Void> answered = new CompletableFuture<>();
    boolean first;
    CompletableFuture<Void> awaited;
    synchronized (this) {
      first = askingLeader.isDone();
      askingLeader = first ? answered : askingLeader;
      awaited = askingLeader.copy();
    }
    if (first) {
      policy
          .overview()
          .thenAccept(this::note)
          .whenComplete((done, failure) -> answered.complete(null));
    }
    scheduler.schedule(STRAGGLER_WAIT, () -> awaited.complete(null));
    return awaited;
  }

  private synchronized void note(Overview overview) {
    historyBytes =
        overview.entries() == 0 ? 0 : overview.usage().map(Usage::historyBytes).orElse(0L);
  }

  private synchronized CompletableFuture<Space> settle(
      Configuration configuration, List<Reply.SpaceReport> reports) {
    if (!reports.isEmpty()) {
      Scheme scheme = configuration.scheme();
      double disks = (double) configuration.members().size() * scheme.k() / scheme.n();
      long total = reports.stream().mapToLong(Reply.SpaceReport::totalBytes).min().orElseThrow();
      long free = reports.stream().mapToLong(Reply.SpaceReport::freeBytes).min().orElseThrow();
      long size = (long) (total * disks);
      last = new Space(size, Math.min(size, (long) (free * disks) + historyBytes));
    }
    return last != null
        ? completedFuture(last)
        : failedFuture(
            new IOException("no node reports its space; check that the nodes are running"));
  }
}
