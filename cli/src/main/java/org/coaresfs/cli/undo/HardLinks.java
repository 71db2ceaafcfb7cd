package org.coaresfs.cli.undo;

import java.util.HashMap;
import java.util.Map;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Remembers where inodes were restored, for their further names. One thread owns it. */
final class HardLinks {
  /** At about 170 bytes each. */
  private static final int MAX_INODES = 600_000;

  private final Map<Long, Trail> restored = new HashMap<>();
  private final Directory base;
  private final Outcome outcome;

  HardLinks(Directory base, Outcome outcome) {
    this.base = base;
    this.outcome = outcome;
  }

  /** A removed file may count only its last name, so half of the room goes to any file. */
  void remember(FileStatus past, Trail made) {
    if (restored.size() < (past.links() > 1 ? MAX_INODES : MAX_INODES / 2)) {
      restored.putIfAbsent(past.inode(), made);
    } else if (past.links() > 1) {
      outcome.linkLost();
    }
  }

  /** Whether the inode is back already, and now has this name too. */
  boolean link(FileStatus past, Directory directory, Bytes name) throws CallException {
    Trail first = restored.get(past.inode());
    if (first == null) {
      return false;
    }
    try (Directory parent = first.openParent(base)) {
      parent.link(first.presentName(), directory, name);
      return true;
    } catch (CallException e) {
      if (!e.is(Errno.EACCES, Errno.EPERM, Errno.EMLINK)) {
        throw e;
      }
      outcome.linkLost();
      return false;
    }
  }
}
