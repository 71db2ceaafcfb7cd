package org.coaresfs.filesystem;

import java.time.Instant;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Times;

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

  /** Joins both halves. The first three are given apart, since the past has its own. */
  public static Stat of(
      long inode, long links, long nameChanges, Attributes attributes, ContentStat content) {
    Times times = attributes.times();
    return new Stat(
        inode,
        attributes.type().modeBits() | attributes.access().mode(),
        links,
        attributes.access().uid(),
        attributes.access().gid(),
        attributes.device(),
        content.size(),
        content.allocatedBytes(),
        content.times().accessed().orElse(times.accessed()),
        content.times().modified().orElse(times.modified()),
        content.times().changed().filter(times.changed()::isBefore).orElse(times.changed()),
        nameChanges,
        content.cacheToken());
  }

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
