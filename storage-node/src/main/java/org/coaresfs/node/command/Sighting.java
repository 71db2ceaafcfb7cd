package org.coaresfs.node.command;

import java.util.Optional;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.protocol.Member;

/** How a member answered a status call. */
record Sighting(Member member, StatusReport.State state, Optional<NodeReport> report) {
  boolean isUp() {
    return report.isPresent();
  }

  /** The copies that it should hold, and knows that it cannot serve. */
  long missingCopies() {
    return report.map(own -> own.lacking() + own.blocks().damaged()).orElse(0L);
  }
}
