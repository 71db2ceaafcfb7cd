package org.coaresfs.filesystem;

import java.time.Instant;

/**
 * An inode's attributes, from the namespace and the content together.
 *
 * @param mode the type and the permissions, as in {@code st_mode}
 * @param nameChanges grows by one whenever the inode gains or loses a name, or one is moved
 * @param cacheToken stays the same while the bytes change only by this client's own writes
 */
public record Stat(
    long inode,
    int mode,
    long links,
    int uid,
    int gid,
    long device,
    long size,
    long allocatedBytes,
    Instant accessed,
    Instant modified,
    Instant changed,
    long nameChanges,
    long cacheToken) {
  public static final int TYPE_MASK = 0170000;
  public static final int REGULAR = 0100000;
  public static final int DIRECTORY = 0040000;
  public static final int SYMLINK = 0120000;

  public boolean isRegular() {
    return (mode & TYPE_MASK) == REGULAR;
  }

  public boolean isDirectory() {
    return (mode & TYPE_MASK) == DIRECTORY;
  }

  public boolean isSymlink() {
    return (mode & TYPE_MASK) == SYMLINK;
  }

  /** The mode without the type. */
  public int permissions() {
    return mode & ~TYPE_MASK;
  }
}
