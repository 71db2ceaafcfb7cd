package org.coaresfs.fragmentation.fs;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Optional;
import org.coaresfs.protocol.transport.NodeException;

/** A refusal that POSIX has a name for. It is an ordinary answer, so it has no stack trace. */
public final class FileSystemError extends IOException {
  /** The error numbers, as Linux has them. */
  public enum Code {
    EPERM(1, "operation not permitted"),
    ENOENT(2, "no such file or directory"),
    EINTR(4, "interrupted"),
    EIO(5, "input/output error"),
    E2BIG(7, "value too large"),
    EAGAIN(11, "locked by another owner"),
    EEXIST(17, "the name exists"),
    ENOTDIR(20, "not a directory"),
    EISDIR(21, "is a directory"),
    EINVAL(22, "invalid argument"),
    ENOSPC(28, "no space left"),
    EMLINK(31, "too many links"),
    ERANGE(34, "out of range"),
    EDEADLK(35, "waiting would deadlock"),
    ENAMETOOLONG(36, "name too long"),
    ENOLCK(37, "too many locks"),
    ENOTEMPTY(39, "directory not empty"),
    ELOOP(40, "too many symbolic links"),
    ENODATA(61, "no such attribute"),
    EOPNOTSUPP(95, "not supported"),
    ESTALE(116, "the name points elsewhere now");

    private final int number;
    private final String text;

    Code(int number, String text) {
      this.number = number;
      this.text = text;
    }

    public int number() {
      return number;
    }
  }

  private final Code code;

  public FileSystemError(Code code) {
    this(code, code.text);
  }

  public FileSystemError(Code code, String message) {
    super(message);
    this.code = code;
  }

  public Code code() {
    return code;
  }

  /** The refusal that a failure of any layer below amounts to, if it is no fault. */
  public static Optional<Code> codeOf(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof FileSystemError error) {
        return Optional.of(error.code);
      }
      if (cause instanceof InterruptedIOException) {
        return Optional.of(Code.EINTR);
      }
      if (NodeException.is(NodeException.Kind.NO_SPACE, cause)) {
        return Optional.of(Code.ENOSPC);
      }
    }
    return Optional.empty();
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
