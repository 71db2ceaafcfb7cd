package org.coaresfs.fragmentation.content;

import java.io.IOException;
import org.coaresfs.coares.block.BlockMissingException;

/** A failure that concerns one file's content, rather than the nodes. */
public final class ContentException extends IOException {
  /** What went wrong. */
  public enum Reason {
    /** The change would pass the largest file size. */
    TOO_LARGE,
    /** The lock that covered the changes has expired. They were dropped. */
    LOCK_LOST,
    /** Nobody can tell any more whether a commit took effect. Its changes were dropped. */
    OUTCOME_UNKNOWN,
    /** Another client has written since the changes were due. They were set aside. */
    OVERTAKEN,
    /** Other writers won every attempt. */
    CONTENDED,
    /** A block has been collected. If uncommitted changes named it, they were dropped. */
    MISSING_BLOCK,
    /** The genesis block is malformed, in a newer format, or gone from under an open file. */
    UNREADABLE
  }

  /** Work that needs stored blocks. */
  public interface BlockAccess<T> {
    T run() throws IOException;
  }

  private final Reason reason;

  public ContentException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  public ContentException(Reason reason, String message, Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** Does work on a version that may be outdated, for which a missing block is no surprise. */
  public static <T> T ifCollected(BlockAccess<T> work) throws IOException {
    try {
      return work.run();
    } catch (BlockMissingException e) {
      throw new ContentException(Reason.MISSING_BLOCK, String.valueOf(e.getMessage()), e);
    }
  }

  public Reason reason() {
    return reason;
  }
}
