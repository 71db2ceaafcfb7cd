package org.coaresfs.node.admin;

import java.util.ArrayList;
import java.util.List;

/** The snapshots of a volume, oldest first, as an administrator sees them. */
public record SnapshotListing(List<Snapshot> snapshots) {
  /**
   * One of them.
   *
   * @param time in ISO 8601
   * @param writtenBytes what taking it stored, before redundancy
   */
  public record Snapshot(
      String name, String time, boolean scheduled, long files, long writtenBytes) {}

  public String toJson() {
    return JsonRecords.write(this);
  }

  public List<String> lines() {
    if (snapshots.isEmpty()) {
      return List.of("There are no snapshots. Take one with 'snapshot create NAME'.");
    }
    int width = snapshots.stream().mapToInt(each -> each.name().length()).max().orElseThrow();
    String format = "%-" + Math.max(width, "NAME".length()) + "s  %-20s  %9s  %s";
    List<String> lines = new ArrayList<>(List.of(format.formatted("NAME", "TIME", "FILES", "BY")));
    for (Snapshot each : snapshots) {
      String by = each.scheduled() ? "schedule" : "command";
      lines.add(format.formatted(each.name(), each.time(), each.files(), by));
    }
    return lines;
  }
}
