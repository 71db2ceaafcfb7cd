package org.coaresfs.chunker.merge;

/** Bytes of a base were collected. What cannot be merged without them becomes a conflict. */
public final class BaseGoneException extends RuntimeException {
  public BaseGoneException(Throwable cause) {
    super("the base version is no longer stored", cause);
  }
}
