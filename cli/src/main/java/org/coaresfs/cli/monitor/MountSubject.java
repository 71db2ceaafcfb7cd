package org.coaresfs.cli.monitor;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.Collectors;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.inspect.ClientVitals;
import org.coaresfs.protocol.Member;
import org.jspecify.annotations.Nullable;

/** A mount's gauges. The examining thread owns them. */
final class MountSubject implements Subject {
  /** Renewals come every 2 s, and an election delays one by less than this. */
  private static final Duration OVERDUE = Duration.ofSeconds(10);

  private final Volume volume;
  private final Meters meters;
  private final Meters.Rows members;
  private @Nullable ClientVitals vitals;

  MountSubject(Volume volume, Meters meters) {
    this.volume = volume;
    this.meters = meters;
    this.members = meters.rows("member.up", "Whether a member answers this mount", "member");
  }

  @Override
  public Health examine() throws IOException {
    boolean first = vitals == null;
    ClientVitals now = volume.vitals();
    vitals = now;
    if (first) {
      register();
    }
    members.show(
        now.view().members().stream()
            .collect(
                Collectors.toMap(
                    Member::toString,
                    member -> !now.silent().contains(member),
                    Boolean::logicalOr)));
    return judge(now);
  }

  static Health judge(ClientVitals vitals) {
    String silent =
        "no answer from "
            + vitals.silent().stream().map(Member::toString).collect(Collectors.joining(", "));
    if (vitals.spareMembers() < 0) {
      return Health.failing("unavailable: no quorum for writing; " + silent);
    } else if (vitals.sinceRenewal().compareTo(OVERDUE) > 0) {
      return Health.failing(
          "unavailable: the Raft group has not renewed the session for "
              + vitals.sinceRenewal().toSeconds()
              + " s");
    }
    return Health.working(vitals.silent().isEmpty() ? "healthy" : "degraded: " + silent);
  }

  private void register() {
    meters.counter(
        "cache.hits",
        "Pieces of blocks that reads found cached or read ahead",
        this,
        self -> (double) self.last().cache().hits());
    meters.counter(
        "cache.misses",
        "Pieces of blocks that reads had to ask the nodes for",
        this,
        self -> (double) self.last().cache().misses());
    meters.gauge("cache.bytes", "Memory that cached blocks take", () -> last().cache().bytes());
    meters.gauge("dirty.bytes", "Memory that uncommitted changes take", () -> last().dirtyBytes());
    meters.gauge(
        "lease.age.seconds",
        "Time since the session was renewed",
        () -> (double) last().sinceRenewal().toMillis() / 1000);
  }

  private ClientVitals last() {
    return requireNonNull(vitals);
  }
}
