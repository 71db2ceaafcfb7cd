package org.coaresfs.fuse.posix;

import java.util.Arrays;
import java.util.function.LongSupplier;
import jnr.ffi.Runtime;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Passes names to the C library, and turns its failures into exceptions. */
final class Calls {
  private Calls() {}

  /** The result of a call, which is repeated if a signal interrupts it. */
  static long checked(LongSupplier call) throws CallException {
    while (true) {
      long result = call.getAsLong();
      if (result >= 0) {
        return result;
      } else if (errno() != Errno.EINTR.number()) {
        throw new CallException(errno());
      }
    }
  }

  static int errno() {
    return Runtime.getSystemRuntime().getLastError();
  }

  static byte[] terminated(Bytes name) {
    return Arrays.copyOf(name.toArray(), name.length() + 1);
  }

  /** The string that begins at an offset and ends at a zero. */
  static Bytes stringAt(byte[] buffer, int start) {
    int end = start;
    while (buffer[end] != 0) {
      end++;
    }
    return Bytes.wrap(Arrays.copyOfRange(buffer, start, end));
  }
}
