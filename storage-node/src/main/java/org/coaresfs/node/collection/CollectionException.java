package org.coaresfs.node.collection;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A round could not start or was abandoned. Nothing that is in use was touched. */
public final class CollectionException extends IOException {
  private final boolean passing;

  private CollectionException(String message, boolean passing, @Nullable Throwable cause) {
    super(message, cause);
    this.passing = passing;
  }

  /** Something got in the way that another round need not meet. */
  static CollectionException disturbed(String what) {
    return new CollectionException(what + "; run 'gc' again", true, null);
  }

  /** No round can succeed until somebody acts. */
  static CollectionException blocked(String message, @Nullable Throwable cause) {
    return new CollectionException(message, false, cause);
  }

  static CollectionException snapshotUnderWay() {
    return blocked("snapshots keep being taken; run 'gc' when that is done", null);
  }

  /** Whether another round may well succeed. */
  public boolean isPassing() {
    return passing;
  }
}
