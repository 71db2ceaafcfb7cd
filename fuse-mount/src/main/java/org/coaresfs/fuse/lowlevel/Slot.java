package org.coaresfs.fuse.lowlevel;

import java.util.EnumSet;
import java.util.Set;

/** The members of {@code struct fuse_lowlevel_ops}, in their order. */
enum Slot {
  INIT,
  DESTROY,
  LOOKUP,
  FORGET,
  GETATTR,
  SETATTR,
  READLINK,
  MKNOD,
  MKDIR,
  UNLINK,
  RMDIR,
  SYMLINK,
  RENAME,
  LINK,
  OPEN,
  READ,
  WRITE,
  FLUSH,
  RELEASE,
  FSYNC,
  OPENDIR,
  READDIR,
  RELEASEDIR,
  FSYNCDIR,
  STATFS,
  SETXATTR,
  GETXATTR,
  LISTXATTR,
  REMOVEXATTR,
  ACCESS,
  CREATE,
  GETLK,
  SETLK,
  BMAP,
  IOCTL,
  POLL,
  WRITE_BUF,
  RETRIEVE_REPLY,
  FORGET_MULTI,
  FLOCK,
  FALLOCATE,
  READDIRPLUS,
  COPY_FILE_RANGE,
  LSEEK;

  private static final Set<Slot> REPEATABLE =
      EnumSet.of(
          LOOKUP,
          GETATTR,
          READLINK,
          OPEN,
          READ,
          WRITE,
          FSYNC,
          OPENDIR,
          STATFS,
          GETXATTR,
          LISTXATTR,
          GETLK,
          FALLOCATE,
          READDIRPLUS,
          COPY_FILE_RANGE,
          LSEEK);

  @SuppressWarnings("EnumOrdinal") // The order is the struct's.
  int offset() {
    return ordinal() * Long.BYTES;
  }

  static int tableBytes() {
    return LSEEK.offset() + Long.BYTES;
  }

  /** Whether an interrupted call may be answered with EINTR, which invites the caller to retry. */
  boolean isRepeatable() {
    return REPEATABLE.contains(this);
  }
}
