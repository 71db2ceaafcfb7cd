package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import jnr.ffi.LastError;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Runtime;

/** Reserves, frees and uncaches ranges of a file, which the JDK cannot do. */
final class Extents {
  private static final int O_WRONLY_CLOEXEC = 0x80001;
  private static final int PUNCH_HOLE_KEEP_SIZE = 3;
  private static final int FADV_DONTNEED = 4;
  private static final int EINTR = 4;
  private static final int EOPNOTSUPP = 95;

  /** The C library. It is public because the binding is generated in another class loader. */
  public interface Libc {
    int open(String path, int flags);

    int fallocate(int descriptor, int mode, long offset, long length);

    int posix_fadvise(int descriptor, long offset, long length, int advice);

    int close(int descriptor);

    String strerror(int errno);
  }

  private static final Libc LIBC = LibraryLoader.create(Libc.class).load("c");

  /** Bytes from {@code start} up to, but not including, {@code end}. */
  record Range(long start, long end) {}

  private Extents() {}

  /** Returns false if the file system cannot do this. */
  static boolean punch(Path file, List<Range> holes) throws IOException {
    return fallocate(file, PUNCH_HOLE_KEEP_SIZE, holes);
  }

  /** Returns false if the file system cannot do this. */
  static boolean allocate(Path file, long bytes) throws IOException {
    return fallocate(file, 0, List.of(new Range(0, bytes)));
  }

  /** Drops the clean pages that lie wholly within the range from the page cache. */
  static void uncache(Path file, Range range) throws IOException {
    int descriptor = open(file);
    int errno =
        LIBC.posix_fadvise(descriptor, range.start(), range.end() - range.start(), FADV_DONTNEED);
    LIBC.close(descriptor);
    if (errno != 0) {
      throw new FileSystemException(file.toString(), null, LIBC.strerror(errno));
    }
  }

  private static int open(Path file) throws IOException {
    int descriptor = LIBC.open(file.toString(), O_WRONLY_CLOEXEC);
    if (descriptor < 0) {
      throw new FileSystemException(file.toString(), null, LIBC.strerror(errno()));
    }
    return descriptor;
  }

  private static boolean fallocate(Path file, int mode, List<Range> ranges) throws IOException {
    int descriptor = open(file);
    try {
      for (Range range : ranges) {
        while (LIBC.fallocate(descriptor, mode, range.start(), range.end() - range.start()) != 0) {
          int errno = errno();
          if (errno == EOPNOTSUPP) {
            return false;
          } else if (errno != EINTR) {
            throw new FileSystemException(file.toString(), null, LIBC.strerror(errno));
          }
        }
      }
      return true;
    } finally {
      LIBC.close(descriptor);
    }
  }

  private static int errno() {
    return LastError.getLastError(Runtime.getRuntime(LIBC));
  }
}
