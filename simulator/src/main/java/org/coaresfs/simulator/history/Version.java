package org.coaresfs.simulator.history;

/** A register's version as its clients see it, ordered by counter and then by writer. */
public record Version(long counter, long writer) implements Comparable<Version> {
  public static final Version INITIAL = new Version(0, 0);

  @Override
  public int compareTo(Version other) {
    int order = Long.compare(counter, other.counter);
    return order != 0 ? order : Long.compareUnsigned(writer, other.writer);
  }

  @Override
  public String toString() {
    return "v" + counter + (writer == 0 ? "" : "." + Long.toHexString(writer));
  }
}
