package org.coaresfs.fuse.lowlevel;

/** Makes the kernel forget what it knows of an inode. Thread-safe. */
public interface KernelCaches {
  /** It does not block. */
  void dropAttributes(long inode);

  /**
   * Drops the attributes and the pages. It waits for reads and write-backs that are under way, so a
   * worker must never call it.
   */
  void dropPages(long inode);
}
