package org.coaresfs.fuse;

import java.io.IOException;
import java.util.OptionalInt;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.ExtendedAttributes;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Changes;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A file that is changed loses its setuid and setgid bits and its capabilities. The kernel sees to
 * that, except in the cases here.
 */
final class Privileges {
  private static final int SETUID = 04000;
  private static final int SETGID = 02000;
  private static final int GROUP_EXECUTE = 010;
  private static final Bytes CAPABILITY = Bytes.utf8("security.capability");

  private Privileges() {}

  /** For an unprivileged write that goes past the page cache. */
  static void dropModeBits(Adapter mount, Origin caller, Stat file) throws IOException {
    int left = file.permissions() & ~SETUID;
    if ((left & SETGID) != 0
        && ((left & GROUP_EXECUTE) != 0 || !Permissions.isInGroup(caller, file.gid()))) {
      left &= ~SETGID;
    }
    if (left != file.permissions()) {
      mount
          .files()
          .setAttributes(Adapter.caller(caller), file.inode(), AttributeChanges.ofMode(left));
      mount.kernel().dropAttributes(file.inode());
    }
  }

  /** For any write that goes past the page cache. */
  static void dropCapabilities(Adapter mount, Origin caller, long inode) throws IOException {
    ExtendedAttributes extended = mount.files().extendedAttributes();
    try {
      // Unlike the removal, asking costs no call.
      extended.get(inode, CAPABILITY);
      extended.remove(Adapter.caller(caller), inode, CAPABILITY);
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ENODATA) {
        throw e;
      }
    }
  }

  static void dropForTruncatingOpen(Adapter mount, Origin caller, Stat file) throws IOException {
    if (caller.uid() != 0) {
      dropModeBits(mount, caller, file);
    }
  }

  /**
   * The mode for a {@code setattr} to set. Setgid without group-execute goes when somebody outside
   * the group writes, truncates or chowns, but then the kernel's request drops only setuid.
   */
  static OptionalInt modeAfter(Adapter mount, Origin caller, long inode, Changes asked)
      throws IOException {
    boolean onlyTimes =
        asked.size().isEmpty() && (asked.accessed().isPresent() || asked.modified().isPresent());
    if (caller.uid() == 0 || onlyTimes) {
      return asked.mode();
    }
    Stat file = mount.files().stat(inode);
    int withoutSetuid = file.mode() & ~SETUID;
    boolean losesSetgid =
        !file.isDirectory()
            && (withoutSetuid & (SETGID | GROUP_EXECUTE)) == SETGID
            && asked.mode().orElse(withoutSetuid) == withoutSetuid
            && !Permissions.isInGroup(caller, file.gid());
    return losesSetgid ? OptionalInt.of(withoutSetuid & ~SETGID) : asked.mode();
  }
}
