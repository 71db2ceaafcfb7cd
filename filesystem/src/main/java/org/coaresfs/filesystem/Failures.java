package org.coaresfs.filesystem;

import java.io.InterruptedIOException;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.transport.NodeException;

/** Names the failures of all layers in POSIX's words. */
public final class Failures {
  private Failures() {}

  /** {@code EIO} for everything that has no better name. */
  public static Errno errnoOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ErrnoException refusal) {
        return refusal.errno();
      } else if (cause instanceof InterruptedIOException) {
        return Errno.EINTR;
      } else if (cause instanceof NoSpaceException
          || NodeException.is(NodeException.Kind.NO_SPACE, cause)) {
        return Errno.ENOSPC;
      } else if (cause instanceof ContentException content) {
        return content.reason() == ContentException.Reason.TOO_LARGE ? Errno.EFBIG : Errno.EIO;
      }
    }
    return Errno.EIO;
  }
}
