package org.coaresfs.bench.experiment;

import java.util.Locale;

/** What a trial measures. Latencies are means; sizes are MiB. */
public enum Metric {
  UPDATE_MS("Update latency (ms)"),
  READ_MS("Read latency (ms)"),
  /** The first read of a client that has nothing, while nobody else works. */
  COLD_READ_MS("Cold read (ms)"),
  RECONFIGURATION_MS("Reconfiguration latency (ms)"),
  SLOWEST_OPERATION_MS("Slowest read or update (ms)"),
  /** Acknowledged, and found in the file at the end. */
  PREVAILED_PERCENT("Updates that prevailed (%)"),
  /** Acknowledged, but not found in the file at the end. */
  LOST_PERCENT("Acknowledged updates lost (%)"),
  /** 1 if the text around the inserted lines has changed, which no writer asked for. */
  TORN("File torn"),
  /** By all clients, after the boot-up phase. */
  SENT_MIB("Sent by clients (MiB)"),
  RECEIVED_MIB("Received by clients (MiB)"),
  /** On all nodes, after the boot-up phase. */
  STORED_MIB("Stored after the first write (MiB)"),
  /** On all nodes, with older values that have not been dropped or collected. */
  STORED_AT_END_MIB("Stored at the end (MiB)");

  private final String title;

  Metric(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  public String column() {
    return name().toLowerCase(Locale.ROOT);
  }
}
