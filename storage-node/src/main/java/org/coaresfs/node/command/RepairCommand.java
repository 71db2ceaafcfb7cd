package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.repair.Repair;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Has every member that is up compare itself with the others and fetch what it lacks, and waits
 * until those that vote have caught up with the Raft log.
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
    lines.add(verdict(end, repaired.equals(members)));
    return lines;
  }

  private static String verdict(Assessment end, boolean allRepaired) {
    if (!end.problems().isEmpty()) {
      return "Do not stop another node: " + String.join("; ", end.problems()) + ".";
    } else if (!allRepaired) {
      return "Do not stop another node before 'repair' has run with all of them up.";
    }
    return "Every voter has caught up. The volume is " + Survival.describe(end.view().current());
  }
}
