package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.consensus.ratis.Findings;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/**
 * Has each member check its Raft files, and mend them. They take turns, since one that mends may
 * need all the others.
 */
public record NamespaceScrub(Transport transport, KnownView known) {
  /** Scrubs the names and then the blocks. Damage that stays in either is a failure. */
  public List<String> before(ScrubCommand blocks, AdminListener listener) throws IOException {
    List<Member> members = known.get().members();
    List<Member> mended = new ArrayList<>();
    List<Member> damaged = new ArrayList<>();
    List<Member> unchecked = new ArrayList<>();
    long bytes = 0;
    for (int i = 0; i < members.size(); i++) {
      listener.progress(new AdminReply.Progress("Scrubbing names", i, members.size()));
      try {
        Findings found = Waiter.BLOCKING.await(Findings.of(members.get(i), transport));
        bytes += found.bytes();
        if (found.damaged()) {
          (found.mended() ? mended : damaged).add(members.get(i));
        }
      } catch (NodeException e) {
        listener.notice("The names on " + members.get(i) + " were not checked: " + why(e));
        unchecked.add(members.get(i));
      }
    }
    List<String> lines = new ArrayList<>(blocks.run(listener));
    lines.add(
        "Checked the names (%s) on %d of %d nodes: %s."
            .formatted(
                StatusText.size(bytes),
                members.size() - unchecked.size(),
                members.size(),
                outcome(mended, damaged)));
    if (!damaged.isEmpty()) {
      lines.forEach(listener::notice);
      throw AdminException.failed(
          "the names on "
              + Survival.join(damaged)
              + " are damaged, and can be mended only from other voters that are sound;"
              + " see that every member is up, and run 'scrub' again");
    }
    return lines;
  }

  private static String why(NodeException failure) {
    return failure.kind() == NodeException.Kind.INVALID
        ? "its release cannot do that"
        : String.valueOf(failure.getMessage());
  }

  private static String outcome(List<Member> mended, List<Member> damaged) {
    List<String> parts = new ArrayList<>();
    if (!mended.isEmpty()) {
      parts.add("damage mended on " + Survival.join(mended));
    }
    if (!damaged.isEmpty()) {
      parts.add("still damaged on " + Survival.join(damaged));
    }
    return parts.isEmpty() ? "no damage" : String.join("; ", parts);
  }
}
