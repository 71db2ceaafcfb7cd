package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Bytes;

/** The namespace's limits. Both the client and the state machine hold requests to them. */
public final class Limits {
  public static final int NAME_BYTES = 255;
  public static final int SYMLINK_BYTES = 4095;
  public static final int LINKS = 65_000;
  public static final int XATTR_VALUE_BYTES = 65_536;

  /** How many extended attributes an inode may have. Their names always fit listxattr's 64 KiB. */
  public static final int XATTRS = 256;

  /** The most entries in one page of a listing. */
  public static final int PAGE_ENTRIES = 1024;

  private Limits() {}

  public static void checkName(Bytes name) throws ErrnoException {
    if (name.length() > NAME_BYTES) {
      throw new ErrnoException(Errno.ENAMETOOLONG);
    } else if (name.isEmpty()) {
      throw new ErrnoException(Errno.ENOENT);
    }
    boolean dots = name.length() <= 2;
    for (int i = 0; i < name.length(); i++) {
      if (name.get(i) == '/' || name.get(i) == 0) {
        throw new ErrnoException(Errno.EINVAL);
      }
      dots &= name.get(i) == '.';
    }
    if (dots) {
      throw new ErrnoException(Errno.EINVAL);
    }
  }

  public static void checkXattr(Bytes name, Bytes value) throws ErrnoException {
    if (name.isEmpty() || name.length() > NAME_BYTES) {
      throw new ErrnoException(Errno.ERANGE);
    } else if (value.length() > XATTR_VALUE_BYTES) {
      throw new ErrnoException(Errno.E2BIG);
    }
  }
}
