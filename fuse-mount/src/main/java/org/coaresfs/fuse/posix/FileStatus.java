package org.coaresfs.fuse.posix;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import org.coaresfs.filesystem.Stat;

/**
 * What {@code statx} says.
 *
 * @param mode the type and the permissions
 * @param fileSystem the same for all files of one mount
 */
public record FileStatus(
    long fileSystem,
    long inode,
    int mode,
    long links,
    int uid,
    int gid,
    long device,
    long size,
    Instant accessed,
    Instant modified) {
  static final int BYTES = 256;

  /** The layout is the same on every architecture. */
  static FileStatus of(byte[] statx) {
    ByteBuffer in = ByteBuffer.wrap(statx).order(ByteOrder.nativeOrder());
    return new FileStatus(
        device(in, 136),
        in.getLong(32),
        Short.toUnsignedInt(in.getShort(28)),
        Integer.toUnsignedLong(in.getInt(16)),
        in.getInt(20),
        in.getInt(24),
        device(in, 128),
        in.getLong(40),
        Instant.ofEpochSecond(in.getLong(64), in.getInt(72)),
        Instant.ofEpochSecond(in.getLong(112), in.getInt(120)));
  }

  public boolean isRegular() {
    return type() == Stat.REGULAR;
  }

  public boolean isDirectory() {
    return type() == Stat.DIRECTORY;
  }

  public boolean isSymlink() {
    return type() == Stat.SYMLINK;
  }

  public int type() {
    return mode & Stat.TYPE_MASK;
  }

  public int permissions() {
    return mode & ~Stat.TYPE_MASK;
  }

  /** As {@code makedev} does it, for the kernel's 12 and 20 bits. */
  private static long device(ByteBuffer in, int offset) {
    long major = in.getInt(offset);
    long minor = in.getInt(offset + Integer.BYTES);
    return (major << 8) | (minor & 0xff) | ((minor & ~0xffL) << 12);
  }
}
