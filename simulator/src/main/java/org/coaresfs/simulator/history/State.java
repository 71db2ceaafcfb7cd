package org.coaresfs.simulator.history;

/** A version with its value. No two writes in a history carry the same value. */
public record State(Version version, String value) {
  public static final State INITIAL = new State(Version.INITIAL, "");

  @Override
  public String toString() {
    return version + " '" + value + "'";
  }
}
