package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.PageManager;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The reply to the kernel's INIT request. It is written here rather than by libfuse, whose versions
 * before 3.16 cannot ask for shared mappings of direct-I/O handles, which O_APPEND relies on.
 */
final class Handshake {
  static final int MAX_TRANSFER_BYTES = 1 << 20;

  private static final int MAJOR = 7;

  /** The protocol that every libfuse from 3.7 on can parse. */
  private static final int MINOR = 31;

  private static final int FIRST_MINOR_THAT_PRUNES = 45;
  private static final int FIRST_MINOR_KNOWN_TO_AWAIT_WRITE_BACKS = 45;
  private static final int MAX_BACKGROUND = 32;
  private static final int SMALLEST_PAGE_BYTES = 4096;

  /**
   * No write-back cache, which would send whole pages over other hosts' bytes. No automatic
   * invalidation, which would empty the page cache after each of this host's own writes. No
   * asynchronous direct I/O: the kernel would send a write's parts in any order, complete it with
   * no sync and with old pages cached, and let it take the slots that locked pages wait for.
   */
  private static final int WANTED =
      Layout.ASYNC_READ
          | Layout.POSIX_LOCKS
          | Layout.ATOMIC_O_TRUNC
          | Layout.BIG_WRITES
          | Layout.FLOCK_LOCKS
          | Layout.DO_READDIRPLUS
          | Layout.PARALLEL_DIROPS
          | Layout.MAX_PAGES
          | Layout.CACHE_SYMLINKS
          | Layout.INIT_EXT;

  private Handshake() {}

  static byte[] reply(ByteBuffer request) throws IOException {
    int major = request.getInt(Layout.INIT_MAJOR);
    int minor = request.getInt(Layout.INIT_MINOR);
    if (major != MAJOR || minor < MINOR) {
      throw new IOException(
          "the kernel speaks FUSE " + major + "." + minor + "; use Linux 5.4 or later");
    }
    int flags = request.getInt(Layout.INIT_FLAGS) & WANTED;

    return ByteBuffer.allocate(Layout.INIT_OUT_BYTES)
        .order(ByteOrder.nativeOrder())
        .putInt(Layout.INIT_MAJOR, MAJOR)
        .putInt(Layout.INIT_MINOR, MINOR)
        .putInt(Layout.INIT_MAX_READAHEAD, MAX_TRANSFER_BYTES)
        .putInt(Layout.INIT_FLAGS, flags)
        .putShort(Layout.INIT_OUT_MAX_BACKGROUND, (short) MAX_BACKGROUND)
        .putShort(Layout.INIT_OUT_CONGESTION, (short) MAX_BACKGROUND)
        .putInt(Layout.INIT_OUT_MAX_WRITE, MAX_TRANSFER_BYTES)
        .putInt(Layout.INIT_OUT_TIME_GRAIN, 1)
        .putShort(Layout.INIT_OUT_MAX_PAGES, (short) (MAX_TRANSFER_BYTES / pageBytes()))
        .putInt(
            Layout.INIT_OUT_FLAGS2, mapsDirectHandles(request) ? Layout.DIRECT_IO_ALLOW_MMAP : 0)
        .array();
  }

  /** Whether the kernel offers shared mappings of direct-I/O handles. */
  static boolean mapsDirectHandles(ByteBuffer request) {
    return (request.getInt(Layout.INIT_FLAGS) & Layout.INIT_EXT) != 0
        && (request.getInt(Layout.INIT_IN_FLAGS2) & Layout.DIRECT_IO_ALLOW_MMAP) != 0;
  }

  static boolean prunes(ByteBuffer request) {
    return request.getInt(Layout.INIT_MINOR) >= FIRST_MINOR_THAT_PRUNES;
  }

  static boolean awaitsWriteBacks(ByteBuffer request) {
    return request.getInt(Layout.INIT_MINOR) >= FIRST_MINOR_KNOWN_TO_AWAIT_WRITE_BACKS;
  }

  static int pageBytes() {
    return (int) Math.max(SMALLEST_PAGE_BYTES, PageManager.getInstance().pageSize());
  }
}
