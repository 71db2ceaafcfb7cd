package org.coaresfs.fuse.posix;

import java.io.IOException;
import java.util.stream.Stream;
import org.coaresfs.namespace.names.Errno;

/** A system call failed. The message is the C library's. */
public final class CallException extends IOException {
  private final int errno;

  CallException(int errno) {
    super(Libc.LOADED.strerror(errno));
    this.errno = errno;
  }

  public boolean is(Errno... any) {
    return Stream.of(any).anyMatch(one -> one.number() == errno);
  }
}
