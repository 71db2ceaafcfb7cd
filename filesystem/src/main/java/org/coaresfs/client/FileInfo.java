package org.coaresfs.client;

import java.time.Instant;
import org.coaresfs.filesystem.Stat;

/**
 * A name and its attributes.
 *
 * @param name the last part of the path; bytes that are not UTF-8 show as U+FFFD
 * @param permissions the mode without the type
 */
public record FileInfo(
    String name, Type type, long size, Instant modified, int permissions, int uid, int gid) {
  /** What a name stands for. */
  public enum Type {
    FILE,
    DIRECTORY,
    SYMLINK,
    OTHER
  }

  static FileInfo of(String name, Stat stat) {
    return new FileInfo(
        name, type(stat), stat.size(), stat.modified(), stat.permissions(), stat.uid(), stat.gid());
  }

  private static Type type(Stat stat) {
    if (stat.isRegular()) {
      return Type.FILE;
    }
    if (stat.isDirectory()) {
      return Type.DIRECTORY;
    }
    return stat.isSymlink() ? Type.SYMLINK : Type.OTHER;
  }
}
