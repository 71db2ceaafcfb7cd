package org.coaresfs.fuse.lowlevel;

import java.io.IOException;

/** An error number for the kernel. It is an ordinary answer, so it has no stack trace. */
public final class Refusal extends IOException {
  private final int errno;

  public Refusal(int errno) {
    this.errno = errno;
  }

  public int errno() {
    return errno;
  }

  @Override
  public String getMessage() {
    return "errno " + errno;
  }

  @Override
  public synchronized Throwable fillInStackTrace() {
    return this;
  }
}
