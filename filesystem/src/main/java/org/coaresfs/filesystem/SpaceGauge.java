package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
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
 * Its monitor guards the last reading.
 */
final class SpaceGauge {
  private static final Duration STRAGGLER_WAIT = Duration.ofMillis(300);

  private final Transport transport;
  private final Scheduler scheduler;
  private final KnownView known;
  private @Nullable Space last;

  SpaceGauge(Transport transport, Scheduler scheduler, KnownView known) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.known = known;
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
    Futures.all(calls).whenComplete((all, failure) -> enough.complete(null));
    return enough.thenCompose(done -> settle(configuration, List.copyOf(reports)));
  }

  private synchronized CompletableFuture<Space> settle(
      Configuration configuration, List<Reply.SpaceReport> reports) {
    if (!reports.isEmpty()) {
      Scheme scheme = configuration.scheme();
      double disks = (double) configuration.members().size() * scheme.k() / scheme.n();
      long total = reports.stream().mapToLong(Reply.SpaceReport::totalBytes).min().orElseThrow();
      long free = reports.stream().mapToLong(Reply.SpaceReport::freeBytes).min().orElseThrow();
      last = new Space((long) (total * disks), (long) (free * disks));
    }
    return last != null
        ? completedFuture(last)
        : failedFuture(
            new IOException("no node reports its space; check that the nodes are running"));
  }
}
