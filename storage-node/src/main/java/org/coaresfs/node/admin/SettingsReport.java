package org.coaresfs.node.admin;

/** The volume's settings, each as 'set' takes it. */
public record SettingsReport(String history, long historySeconds, String snapshots) {
  /** The report as one line of JSON. */
  public String toJson() {
    return JsonRecords.write(this);
  }
}
