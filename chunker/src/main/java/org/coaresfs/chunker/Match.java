package org.coaresfs.chunker;

/** A run of old blocks and the run of new blocks in its place, as half-open index ranges. */
public record Match(Status status, int oldFrom, int oldTo, int newFrom, int newTo) {
  /** The paper's four statuses. */
  public enum Status {
    /** The runs hold the same blocks. */
    EQUAL,
    /** Each old block is replaced by one new block. */
    MODIFIED,
    /** The old run is empty. */
    INSERTED,
    /** The new run is empty. */
    DELETED
  }
}
