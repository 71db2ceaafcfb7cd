package org.coaresfs.cli.undo;

import java.io.IOException;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.fuse.posix.Opened;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Gives a new inode the attributes of a past one, as far as the user may. */
record Likeness(Outcome outcome) {
  private static final int SET_UID = 04000;
  private static final int SET_GID = 02000;
  private static final int GROUP = 070;
  private static final int OTHERS = 07;

  /** A change of owner clears capabilities and mode bits, so it comes first. */
  void apply(Opened past, Opened made) throws IOException {
    FileStatus wanted = past.status();
    FileStatus now = made.status();
    if (now.uid() != wanted.uid() || now.gid() != wanted.gid()) {
      if (!setOwner(made, wanted.uid(), wanted.gid())) {
        outcome.ownerChanged();
        setOwner(made, Opened.SAME, wanted.gid());
      }
      now = made.status();
    }
    for (Bytes name : past.xattrNames()) {
      try {
        made.setXattr(name, past.xattr(name));
      } catch (CallException e) {
        if (!e.is(Errno.EPERM, Errno.EACCES, Errno.EOPNOTSUPP)) {
          throw e;
        }
        outcome.attributeLost();
      }
    }
    int permissions = permissions(wanted, now);
    if (!now.isSymlink() && permissions != now.permissions()) {
      made.setPermissions(permissions);
    }
    made.setTimes(wanted.accessed(), wanted.modified());
  }

  /** Another owner lends no rights to a program, and another group gets no more than anybody. */
  static int permissions(FileStatus past, FileStatus made) {
    int bits = past.permissions();
    if (made.uid() != past.uid()) {
      bits &= ~SET_UID;
    }
    if (made.gid() != past.gid()) {
      bits &= ~(SET_GID | GROUP) | ((bits & OTHERS) << 3);
    }
    return bits;
  }

  /** EINVAL is for an id that this user namespace lacks. */
  private static boolean setOwner(Opened made, int uid, int gid) throws CallException {
    try {
      made.setOwner(uid, gid);
      return true;
    } catch (CallException e) {
      if (e.is(Errno.EPERM, Errno.EINVAL)) {
        return false;
      }
      throw e;
    }
  }
}
