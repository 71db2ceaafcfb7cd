package org.coaresfs.fuse.lowlevel;

import java.io.IOException;
import java.util.OptionalInt;
import org.coaresfs.protocol.codec.Bytes;

/** Makes the kernel forget what it knows of an inode. Thread-safe. */
public interface KernelCaches {
  /** As a length: all that follows the offset. */
  long TO_THE_END = 0;

  static int pageBytes() {
    return Handshake.pageBytes();
  }

  /** It does not block. */
  void dropAttributes(long inode);

  /**
   * Drops the attributes and the pages. It writes changed pages back, and waits for every read,
   * write-back and cached write that is under way. So a worker must never call it, and the reply to
   * such a request must never wait for it.
   */
  default void dropPages(long inode) {
    dropPages(inode, 0, TO_THE_END);
  }

  /** The same for the pages that a range touches. */
  void dropPages(long inode, long offset, long length);

  /** Whether {@link #dropPages} also waits for a write-back that had begun before it. */
  boolean awaitsWriteBacks();

  /** The mount's requests that have no reply yet, even if the kernel has not sent them. */
  OptionalInt unanswered() throws IOException;

  /** Whether the kernel has the inode, be it only cached. It drops the attributes. */
  boolean holds(long inode);

  /** Whether {@link #prune} works, as it does from Linux 6.18. */
  boolean prunes();

  /** Has the kernel let go of the inode if nothing uses it. No reply may wait for this. */
  void prune(long inode);

  /**
   * Drops a name, used or not. It waits for calls in the directory, so no reply may wait for it.
   */
  void dropName(long directory, Bytes name);

  /** Whether a write that goes past the page cache first has changed mapped pages written back. */
  boolean flushesBeforeDirectWrites();
}
