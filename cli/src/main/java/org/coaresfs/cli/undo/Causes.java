package org.coaresfs.cli.undo;

import java.io.IOException;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.namespace.names.Errno;

/** Words for the error numbers that a mount gives. */
final class Causes {
  private Causes() {}

  static Failure failure(String subject, IOException error) {
    return new Failure(subject + ": " + describe(error), error);
  }

  private static String describe(IOException error) {
    if (!(error instanceof CallException call)) {
      return Errors.describe(error);
    } else if (call.is(Errno.EACCES, Errno.EPERM)) {
      return "permission denied; run as its owner or as root";
    } else if (call.is(Errno.EEXIST, Errno.ENOTEMPTY)) {
      return "something has taken the name meanwhile; move it away, or give --to a new path";
    } else if (call.is(Errno.EROFS)) {
      return "it is read-only there; give --to a path that can be written";
    } else if (call.is(Errno.E2BIG)) {
      return "there are too many directories to search; name one further down";
    } else if (call.is(Errno.ENOSPC)) {
      return "no space is left; free some, and try again";
    } else if (call.is(Errno.EIO, Errno.ESTALE)) {
      return "it has expired or been deleted meanwhile, or the nodes do not answer;"
          + " the mount's log and 'admin status' say which";
    }
    return call.getMessage() + "; check the path";
  }
}
