package org.coaresfs.node.admin;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A status report in words and a table. */
public final class StatusText {
  private static final String ROW = "%-22s %-9s %-7s %10s %10s %9s %8s";

  private StatusText() {}

  public static List<String> lines(StatusReport report) {
    if (report.volume().isEmpty()) {
      return List.of(
          "Node "
              + report.nodeId()
              + " at "
              + report.address()
              + " is in no volume, with "
              + size(report.freeBytes())
              + " free.",
          report
              .warning()
              .orElse(
                  "If it was a member, first check that its disk is mounted. Otherwise create a volume"
                      + " with 'init', or add this node to one with 'reconfigure --add'."));
    }
    StatusReport.Volume volume = report.volume().get();
    List<String> lines = new ArrayList<>();
    lines.add("Volume " + volume.id() + " is " + word(volume.health()) + ".");
    report.warning().ifPresent(lines::add);
    volume.problems().orElse(List.of()).forEach(problem -> lines.add("Problem: " + problem));
    if (volume.retired()) {
      lines.add(
          "This node ("
              + report.address()
              + ") is not a member"
              + (volume.needsFormerMembers()
                  ? ", but keep it running until the Raft voters have moved."
                  : " and can be stopped."));
    }
    lines.add("Configuration " + describe(volume.current()));
    volume.pending().ifPresent(next -> lines.add("Moving to configuration " + describe(next)));
    lines.add(
        "Further failures survived: "
            + volume.failuresSurvived()
            + " for reading, "
            + volume.failuresSurvivedWriting()
            + " for writing");
    lines.add("Blocks below full redundancy: " + volume.blocksBelowRedundancy());
    lines.add("Leader: " + volume.leader().orElse("none"));
    lines.add(
        "Pending work: "
            + (volume.pendingWork().isEmpty() ? "none" : String.join("; ", volume.pendingWork())));
    volume.past().map(StatusText::describe).ifPresent(lines::addAll);
    lines.add("");
    lines.add(
        String.format(
            Locale.ROOT, ROW, "NODE", "STATE", "VOTER", "STORED", "FREE", "BLOCKS", "DAMAGED"));
    volume.members().forEach(node -> lines.add(row(node)));
    return lines;
  }

  private static String describe(StatusReport.Layout layout) {
    return layout.index()
        + ": "
        + layout.scheme()
        + " on "
        + layout.nodes().size()
        + " nodes; "
        + layout.survives();
  }

  private static List<String> describe(StatusReport.Past past) {
    if (past.level() == 0) {
      return List.of("History and snapshots: none until every node is upgraded and up");
    }
    Optional<StatusReport.Usage> usage = past.usage();
    return List.of(
        "Live data: "
            + usage
                .map(found -> size(found.liveBytes()) + ", as of " + found.measured())
                .orElse("not measured until collection has run"),
        "History: "
            + usage.map(found -> size(found.historyBytes()) + " in ").orElse("")
            + past.historyEntries()
            + (past.historyEntries() == 1 ? " entry" : " entries")
            + (past.history().equals("off") ? ", turned off" : ", kept for " + past.history()),
        "Snapshots: "
            + past.snapshots()
            + usage.map(found -> ", taking " + size(found.snapshotBytes())).orElse(""));
  }

  private static String row(StatusReport.Node node) {
    String voter = node.voter() ? "yes" : "no";
    if (node.state() != StatusReport.State.UP && node.state() != StatusReport.State.FULL) {
      return String.format(
          Locale.ROOT, ROW, node.address(), word(node.state()), voter, "-", "-", "-", "-");
    }
    return String.format(
        Locale.ROOT,
        ROW,
        node.address(),
        word(node.state()),
        voter,
        size(node.storedBytes()),
        size(node.freeBytes()),
        node.blocks(),
        node.damagedBlocks());
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** A number of bytes in the largest binary unit that fits. */
  public static String size(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    return String.format(
        Locale.ROOT,
        "%.1f %ciB",
        bytes / (double) (1L << (10 * power)),
        "KMGTPE".charAt(power - 1));
  }
}
