package org.coaresfs.bench.experiment;

import java.util.Locale;

/** The numbers that define a trial. Any of them may be a scenario's horizontal axis. */
public enum Parameter {
  FILE_BYTES("file size", 1, 1 << 30),
  READERS("readers", 1, 100),
  WRITERS("writers", 1, 100),
  SERVERS("servers", 3, 32),
  /** Zero stands for the paper's choice: as many as a majority quorum can do without. */
  PARITY("parity fragments", 0, 30),
  MIN_BLOCK_BYTES("minimum and average block size", 1 << 10, 1 << 30),
  /** Never below twice the minimum in effect, or all blocks would be equally long. */
  MAX_BLOCK_BYTES("maximum block size", 1 << 10, 1 << 30),
  /** By each reader and each writer. */
  OPERATIONS("operations", 1, 100_000),
  /** The longest pause before an operation; the shortest is a third of it. */
  PAUSE_MILLIS("pause", 0, 3_600_000),
  /** Added to each round trip between a client and a node. */
  DELAY_MILLIS("added delay", 0, 1000),
  RECONFIGURATIONS("reconfigurations", 0, 1000),
  RECONFIGURATION_PAUSE_MILLIS("pause between reconfigurations", 0, 3_600_000);

  private final String title;
  private final long least;
  private final long most;

  Parameter(String title, long least, long most) {
    this.title = title;
    this.least = least;
    this.most = most;
  }

  public String title() {
    return title;
  }

  public String column() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The value, if this parameter can have it. */
  public int check(long value) {
    if (value < least || value > most) {
      throw new IllegalArgumentException(
          "%s: %s is out of range; use %s to %s"
              .formatted(title, show(value), show(least), show(most)));
    }
    return (int) value;
  }

  public String show(long value) {
    if (name().endsWith("_MILLIS")) {
      return value + " ms";
    } else if (!name().endsWith("_BYTES")) {
      return Long.toString(value);
    }
    int power = value == 0 ? 0 : Math.min(3, Long.numberOfTrailingZeros(value) / 10);
    return (value >> (10 * power)) + " " + new String[] {"B", "KiB", "MiB", "GiB"}[power];
  }
}
