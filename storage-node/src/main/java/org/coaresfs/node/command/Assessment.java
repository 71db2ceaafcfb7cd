package org.coaresfs.node.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.store.BlockTotals;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;

/** Works out from the members' answers whether data is safe. It assumes the worst placement. */
record Assessment(View view, List<Sighting> sightings, Votes votes) {
  StatusReport.Volume report(boolean retired) {
    int reading = Math.min(votes.spare(), spareForReading(seen -> !seen.isUp()));
    int writing =
        Math.min(
            reading,
            view.newest().scheme().writeTolerance()
                - count(view.newest(), seen -> seen.state() != StatusReport.State.UP));
    int safely =
        Math.min(reading, spareForReading(seen -> !seen.isUp() || seen.missingCopies() > 0));
    return new StatusReport.Volume(
        view.volume().toString(),
        health(reading, writing),
        view.revision(),
        view.epoch(),
        retired,
        layout(view.current()),
        view.pending().map(Assessment::layout),
        votes.commit().map(commit -> commit.leader().toString()),
        sightings.stream().map(seen -> node(seen, votes.seats())).toList(),
        pendingWork(),
        blocksBelowRedundancy(),
        Math.max(0, safely),
        Math.max(0, writing),
        Optional.of(
            new StatusReport.Raft(
                votes.commit().isPresent(), votes.voters().stream().map(this::voter).toList())),
        Optional.of(problems()),
        Optional.empty());
  }

  List<String> problems() {
    return Problems.of(sightings, votes);
  }

  private StatusReport.Voter voter(Votes.Voter voter) {
    return new StatusReport.Voter(
        voter.member().id().toString(),
        voter.member().toString(),
        voter.condition(),
        votes
            .commit()
            .filter(commit -> voter.appliedChange().isPresent())
            .map(commit -> Math.max(0, commit.change() - voter.appliedChange().getAsLong())));
  }

  private StatusReport.Health health(int reading, int writing) {
    if (reading < 0) {
      return StatusReport.Health.UNAVAILABLE;
    } else if (writing < 0) {
      return StatusReport.Health.READ_ONLY;
    }
    return votes.isWhole()
            && sightings.stream()
                .allMatch(
                    seen -> seen.state() == StatusReport.State.UP && seen.missingCopies() == 0)
        ? StatusReport.Health.HEALTHY
        : StatusReport.Health.DEGRADED;
  }

  private int spareForReading(Predicate<Sighting> lost) {
    return view.configurations().stream()
        .mapToInt(each -> each.scheme().readTolerance() - count(each, lost))
        .min()
        .orElseThrow();
  }

  private int count(Configuration configuration, Predicate<Sighting> which) {
    return (int)
        sightings.stream()
            .filter(seen -> configuration.contains(seen.member().id()))
            .filter(which)
            .count();
  }

  /** A member that is down is taken to hold as many blocks as the others do on average. */
  private long blocksBelowRedundancy() {
    Configuration current = view.current();
    double each =
        sightings.stream()
            .filter(seen -> current.contains(seen.member().id()))
            .flatMap(seen -> seen.report().stream())
            .mapToLong(report -> report.blocks().fragments())
            .average()
            .orElse(0);
    double all = each * current.members().size() / current.scheme().n();
    return Math.round(Math.min(all, each * count(current, seen -> !seen.isUp())))
        + sightings.stream().mapToLong(Sighting::missingCopies).sum();
  }

  private List<String> pendingWork() {
    List<String> work = new ArrayList<>();
    view.pending().ifPresent(next -> work.add("reconfiguration to " + next.scheme()));
    for (Sighting seen : sightings) {
      seen.report()
          .ifPresent(
              report -> report.work().forEach(line -> work.add(seen.member() + ": " + line)));
      if (seen.state() == StatusReport.State.REPLACED) {
        work.add(
            seen.member()
                + " has a new data directory: first check that its disk is mounted, and only if"
                + " its data is lost, run 'reconfigure --add "
                + seen.member()
                + "'");
      }
    }
    return work;
  }

  private static StatusReport.Layout layout(Configuration configuration) {
    return new StatusReport.Layout(
        configuration.index(),
        configuration.scheme().toString(),
        configuration.members().stream().map(Member::toString).toList(),
        Survival.of(configuration));
  }

  private static StatusReport.Node node(Sighting seen, List<NodeId> voters) {
    BlockTotals blocks = seen.report().map(NodeReport::blocks).orElse(new BlockTotals(0, 0, 0));
    return new StatusReport.Node(
        seen.member().id().toString(),
        seen.member().toString(),
        seen.state(),
        voters.contains(seen.member().id()),
        blocks.bytes(),
        seen.report().map(NodeReport::freeBytes).orElse(0L),
        blocks.fragments(),
        blocks.damaged());
  }
}
