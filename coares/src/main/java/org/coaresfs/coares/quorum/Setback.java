package org.coaresfs.coares.quorum;

import org.coaresfs.protocol.Tag;

/** Ends one attempt at an operation, which then begins again. Callers never see it. */
public final class Setback extends RuntimeException {
  private final Tag higher;

  private Setback(String message, Tag higher) {
    super(message, null, false, false);
    this.higher = higher;
  }

  public static Setback newerView() {
    return new Setback("the configuration or the epoch keeps changing", Tag.ZERO);
  }

  /** Other writers got in the way; one of them had this tag. */
  public static Setback contention(Tag higher) {
    return new Setback("other writers keep getting in first", higher);
  }

  public Tag higher() {
    return higher;
  }
}
