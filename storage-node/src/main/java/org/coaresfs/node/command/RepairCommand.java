package org.coaresfs.node.command;

import static java.util.function.Predicate.not;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.repair.Repair;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Has every member that is up compare itself with the others and fetch what it lacks, and waits
 * until those that vote have caught up with the Raft log. It fails unless another node may then be
 * stopped.
 */
public record RepairCommand(Repair repair, Survey survey) {
  public List<String> run(AdminListener listener) throws IOException {
    List<Member> members = survey.known().get().current().members();
    List<CompletableFuture<Repair.Report>> reports =
        members.stream().map(repair::compareOn).toList();
    Repair.Report sums = Repair.Report.NOTHING;
    List<Member> repaired = new ArrayList<>();
    Absentees absentees = new Absentees("repaired");
    for (int i = 0; i < members.size(); i++) {
      listener.progress(new AdminReply.Progress("Repairing nodes", i, members.size()));
      try {
        sums = sums.plus(Waiter.BLOCKING.await(reports.get(i)));
        repaired.add(members.get(i));
      } catch (NodeException e) {
        absentees.add(members.get(i), e);
      }
    }
    listener.progress(new AdminReply.Progress("Repairing nodes", members.size(), members.size()));
    List<String> lines = new ArrayList<>();
    lines.add(
        "Restored "
            + sums.fragments()
            + " copies of blocks and "
            + sums.registers()
            + " of genesis blocks.");
    if (sums.unreadable() > 0) {
      lines.add(
          sums.unreadable()
              + " copies could not be rebuilt. Unfinished uploads leave such remains, which 'gc' removes.");
    }
    lines.addAll(absentees.lines());
    Assessment end =
        VoterWait.through(survey, repaired)
            .run(listener, "do not stop another node; see 'status' and the nodes' logs");
    List<String> flaws = flaws(end, members.stream().filter(not(repaired::contains)).toList());
    if (flaws.isEmpty()) {
      lines.add(
          "Every voter has caught up. The volume is " + Survival.describe(end.view().current()));
    } else if (survivesAnother(end, repaired)) {
      lines.add("One more node may be stopped, although " + String.join("; ", flaws) + ".");
    } else {
      lines.forEach(listener::notice);
      throw AdminException.failed("do not stop another node: " + String.join("; ", flaws));
    }
    return lines;
  }

  private static List<String> flaws(Assessment end, List<Member> missed) {
    List<String> flaws = new ArrayList<>(end.problems());
    for (Sighting seen : end.sightings()) {
      if (seen.isUp() && missed.contains(seen.member())) {
        flaws.add(seen.member() + " came back too late, so run 'repair' again");
      } else if (seen.report().filter(own -> own.blocks().damaged() > 0).isPresent()) {
        flaws.add(seen.member() + " has damaged copies, so run 'scrub'");
      }
    }
    return flaws;
  }

  private static boolean survivesAnother(Assessment end, List<Member> repaired) {
    StatusReport.Volume volume = end.report(false);
    return Math.min(volume.failuresSurvived(), volume.failuresSurvivedWriting()) > 0
        && end.sightings().stream()
            .allMatch(seen -> !seen.isUp() || repaired.contains(seen.member()));
  }
}
