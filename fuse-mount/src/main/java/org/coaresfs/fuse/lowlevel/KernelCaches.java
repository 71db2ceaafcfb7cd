package org.coaresfs.fuse.lowlevel;

/** Makes the kernel forget what it knows of an inode. Thread-safe. */
public interface KernelCaches {
  /** As a length: all that follows the offset. */
  long TO_THE_END = 0;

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

  /** Whether a write that goes past the page cache first has changed mapped pages written back. */
  boolean flushesBeforeDirectWrites();
}
