package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.util.Optional;
import jnr.ffi.Runtime;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes libfuse's messages, which it would print. libfuse has one log function per process. */
final class LibraryLog {
  private static final Logger LOG = LoggerFactory.getLogger(LibraryLog.class);
  private static final int LINE_BYTES = 1024;

  /** Guarded by the class, and kept because libfuse holds its address. */
  private static UpcallTable.@Nullable SixWords closure;

  private static final ThreadLocal<@Nullable String> LAST = new ThreadLocal<>();

  private LibraryLog() {}

  static synchronized void install(Libfuse library) {
    if (closure == null) {
      closure = (level, format, arguments, c, d, e) -> take(library, format, arguments);
      library.fuse.fuse_set_log_func(
          Runtime.getSystemRuntime()
              .getClosureManager()
              .getClosurePointer(UpcallTable.SixWords.class, closure)
              .address());
    }
    LAST.remove();
  }

  /** The last message from a call on this thread. */
  static Optional<String> last() {
    return Optional.ofNullable(LAST.get());
  }

  private static void take(Libfuse library, long format, long arguments) {
    long line = Outbox.allocate(LINE_BYTES);
    library.libc.vsnprintf(line, LINE_BYTES, format, arguments);
    String message = Arguments.string(line).toUtf8().strip();
    MemoryIO.getInstance().freeMemory(line);
    LAST.set(message);
    LOG.info("libfuse: {}", message);
  }
}
