package org.coaresfs.cli.monitor;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.coaresfs.node.NodeVitals;
import org.coaresfs.node.StorageNode;
import org.coaresfs.node.admin.StatusReport;
import org.jspecify.annotations.Nullable;

/** A node's gauges, and those of its volume once it has one. The examining thread owns them. */
final class NodeSubject implements Subject {
  private final StorageNode node;
  private final Meters own;
  private final Meters ofVolume;
  private final Meters.Rows members;
  private final Meters.Rows hung;
  private final Meters.Rows voters;
  private final Meters.Rows states;
  private @Nullable NodeVitals vitals;

  NodeSubject(StorageNode node, Meters meters) {
    this.node = node;
    this.own = meters;
    this.ofVolume = meters.named("coaresfs.volume.");
    this.members = ofVolume.rows("member.up", "Whether a member answers", "member");
    this.hung = ofVolume.rows("member.hung", "Whether a member's disk hangs", "member");
    this.voters = ofVolume.rows("voter.current", "Whether a voter applies commits", "member");
    this.states = ofVolume.rows("health", "1 for the word that status gives", "state");
  }

  @Override
  public Health examine() throws IOException {
    NodeVitals before = vitals;
    NodeVitals now = node.vitals();
    vitals = now;
    if (before == null) {
      registerOwn();
    }
    if (now.volume().isEmpty()) {
      return Health.failing(
          "in no volume; " + now.warning().orElse("run admin init or admin reconfigure --add"));
    } else if (before == null || before.volume().isEmpty()) {
      registerVolume();
    }
    StatusReport.Volume volume = now.volume().get();
    // While a node with an emptied disk is added again, two members have one address.
    members.show(
        volume.members().stream()
            .collect(
                Collectors.toMap(
                    StatusReport.Node::address, NodeSubject::isUp, Boolean::logicalOr)));
    hung.show(
        volume.members().stream()
            .collect(
                Collectors.toMap(
                    StatusReport.Node::address,
                    member -> member.state() == StatusReport.State.HUNG,
                    Boolean::logicalOr)));
    voters.show(
        volume.voters().stream()
            .collect(
                Collectors.toMap(
                    StatusReport.Voter::address,
                    voter -> voter.condition().counts(),
                    Boolean::logicalOr)));
    Map<String, Boolean> flags = new TreeMap<>();
    for (StatusReport.Health state : StatusReport.Health.values()) {
      flags.put(word(state), state == volume.health());
    }
    states.show(flags);
    return judge(volume);
  }

  static Health judge(StatusReport.Volume volume) {
    String trouble =
        volume.problems().orElse(List.of()).stream()
            .map(problem -> "; " + problem)
            .collect(Collectors.joining());
    long down =
        volume.voters().stream()
            .filter(voter -> voter.condition() == StatusReport.Condition.DOWN)
            .count();
    if (volume.retired()) {
      return Health.failing(
          "retired: this node is not a member"
              + (volume.needsFormerMembers()
                  ? ", but the Raft voters have yet to move"
                  : " and can be stopped"));
    } else if (volume.leader().isEmpty() && 2 * down < volume.voters().size()) {
      return Health.failing("unavailable: no Raft leader" + trouble);
    } else if (volume.health() == StatusReport.Health.UNAVAILABLE) {
      return Health.failing("unavailable: no quorum" + trouble);
    } else if (volume.health() == StatusReport.Health.READ_ONLY) {
      return Health.failing("read-only: too few members can store blocks" + trouble);
    } else if (volume.health() == StatusReport.Health.DEGRADED) {
      return Health.working(
          "degraded: "
              + volume.blocksBelowRedundancy()
              + " blocks are below full redundancy"
              + trouble);
    }
    return Health.working("healthy");
  }

  private void registerOwn() {
    gauge("disk.bytes", "Size of the data directory's file system", NodeVitals::diskBytes);
    gauge("free.bytes", "What blocks may still take", NodeVitals::freeBytes);
    gauge("stored.bytes", "What blocks take", now -> now.blocks().bytes());
    gauge("blocks", "Copies and fragments stored", now -> now.blocks().fragments());
    gauge("damaged.blocks", "Those known to be damaged", now -> now.blocks().damaged());
    gauge(
        "reconfiguration.progress.ratio",
        "Share of the blocks moved; NaN unless this node drives",
        now -> now.percentMoved().isPresent() ? now.percentMoved().getAsInt() / 100.0 : Double.NaN);
  }

  private void registerVolume() {
    volumeGauge(
        "members",
        "Members of the current and the pending configuration",
        now -> now.members().size());
    volumeGauge(
        "members.up",
        "Members that answer",
        now -> now.members().stream().filter(NodeSubject::isUp).count());
    volumeGauge(
        "has.leader", "Whether a Raft leader commits", now -> now.leader().isPresent() ? 1 : 0);
    volumeGauge(
        "blocks.below.redundancy",
        "Blocks that lack a copy or a fragment",
        StatusReport.Volume::blocksBelowRedundancy);
    volumeGauge(
        "failures.survived.reading",
        "Further members that may be lost with all data readable",
        StatusReport.Volume::failuresSurvived);
    volumeGauge(
        "failures.survived.writing",
        "Further members that may be lost with writes working",
        StatusReport.Volume::failuresSurvivedWriting);
    volumeGauge(
        "configuration", "Index of the current configuration", now -> now.current().index());
    volumeGauge(
        "reconfiguring",
        "Whether a configuration is pending",
        now -> now.pending().isPresent() ? 1 : 0);
    volumeGauge("epoch", "Rounds of collection begun", StatusReport.Volume::epoch);
    pastGauge("snapshots", "Snapshots", past -> Optional.of(past.snapshots()));
    pastGauge(
        "history.entries",
        "Saves and removals that can be undone",
        past -> Optional.of(past.historyEntries()));
    pastGauge(
        "live.bytes",
        "What the blocks of files take, before redundancy",
        past -> past.usage().map(StatusReport.Usage::liveBytes));
    pastGauge(
        "snapshot.bytes",
        "What snapshots take beyond that",
        past -> past.usage().map(StatusReport.Usage::snapshotBytes));
    pastGauge(
        "history.bytes",
        "What history takes beyond both",
        past -> past.usage().map(StatusReport.Usage::historyBytes));
  }

  private void pastGauge(
      String name, String help, Function<StatusReport.Past, Optional<Long>> value) {
    volumeGauge(
        name, help, now -> now.past().flatMap(value).map(Long::doubleValue).orElse(Double.NaN));
  }

  private void gauge(String name, String help, Function<NodeVitals, Number> value) {
    own.gauge(name, help, () -> value.apply(requireNonNull(vitals)));
  }

  private void volumeGauge(String name, String help, Function<StatusReport.Volume, Number> value) {
    ofVolume.gauge(name, help, () -> value.apply(requireNonNull(vitals).volume().orElseThrow()));
  }

  private static boolean isUp(StatusReport.Node member) {
    return member.state() == StatusReport.State.UP || member.state() == StatusReport.State.FULL;
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
