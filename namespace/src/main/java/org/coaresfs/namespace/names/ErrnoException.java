package org.coaresfs.namespace.names;

import java.io.IOException;
import org.coaresfs.protocol.time.Futures;

/** A refusal that changed nothing. It is an ordinary answer, so it has no stack trace. */
public final class ErrnoException extends IOException {
  private final Errno errno;

  public ErrnoException(Errno errno) {
    this(errno, errno.words());
  }

  public ErrnoException(Errno errno, String message) {
    super(message);
    this.errno = errno;
  }

  public Errno errno() {
    return errno;
  }

  /** Whether a future's failure is this refusal. */
  public static boolean is(Errno errno, Throwable failure) {
    return Futures.cause(failure) instanceof ErrnoException e && e.errno == errno;
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
