package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import jnr.ffi.annotations.Delegate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import ru.serce.jnrfuse.ErrorCodes;

/**
 * A {@code struct fuse_lowlevel_ops} of Java closures, and the one guard around all of them: an
 * exception that escaped into libfuse would leave its caller waiting, unkillable. It is filled by
 * one thread before the session starts, and must stay reachable while that runs.
 */
final class UpcallTable {
  /**
   * Every argument is an integer or a pointer, so one signature serves for all upcalls of up to
   * six. Those that an upcall lacks, and the upper halves of its 32-bit ones, hold garbage.
   */
  public interface SixWords {
    @Delegate
    void call(long request, long a, long b, long c, long d, long e);
  }

  /** The signature of {@code copy_file_range}. */
  public interface NineWords {
    @Delegate
    void call(long request, long a, long b, long c, long d, long e, long f, long g, long h);
  }

  /** Replies as its last step, or throws. It gets the arguments that follow the request. */
  interface Handler {
    void handle(Call call, long[] arguments) throws IOException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(UpcallTable.class);

  private final Libfuse.Fuse fuse;
  private final ToIntFunction<Throwable> errno;
  private final Optional<CallListener> listener;
  private final long address = Outbox.allocate(Slot.tableBytes());
  private final List<Object> closures = new ArrayList<>();

  UpcallTable(Libfuse.Fuse fuse, ToIntFunction<Throwable> errno, Optional<CallListener> listener) {
    this.listener = listener;
    this.fuse = fuse;
    this.errno = errno;
  }

  long address() {
    return address;
  }

  void on(Slot slot, Handler plain) {
    Handler handler = listener.map(heard -> timed(slot, plain, heard)).orElse(plain);
    if (slot == Slot.COPY_FILE_RANGE) {
      install(
          slot,
          NineWords.class,
          (request, a, b, c, d, e, f, g, h) ->
              guard(slot, handler, request, a, b, c, d, e, f, g, h));
    } else {
      install(
          slot,
          SixWords.class,
          (request, a, b, c, d, e) -> guard(slot, handler, request, a, b, c, d, e));
    }
  }

  int errnoOf(Throwable failure) {
    try {
      return errno.applyAsInt(failure);
    } catch (RuntimeException | Error e) {
      LOG.error("A failure could not be reported", e);
      return ErrorCodes.EIO();
    }
  }

  private Handler timed(Slot slot, Handler handler, CallListener heard) {
    String name = slot.name().toLowerCase(Locale.ROOT);
    return (call, arguments) -> {
      long start = System.nanoTime();
      try {
        handler.handle(call, arguments);
      } catch (IOException | RuntimeException e) {
        heard.served(name, System.nanoTime() - start, 0, errnoOf(e));
        throw e;
      }
      long bytes =
          slot == Slot.WRITE ? arguments[2] : slot == Slot.READ ? call.outbox().filledBytes() : 0;
      heard.served(name, System.nanoTime() - start, bytes, 0);
    };
  }

  private <T> void install(Slot slot, Class<T> signature, T closure) {
    Pointer code =
        Runtime.getSystemRuntime().getClosureManager().getClosurePointer(signature, closure);
    closures.add(closure);
    MemoryIO.getInstance().putLong(address + slot.offset(), code.address());
  }

  private void guard(Slot slot, Handler handler, long request, long... arguments) {
    try {
      handler.handle(((Worker) Thread.currentThread()).enter(slot, request), arguments);
    } catch (IOException | RuntimeException | Error e) {
      int number = errnoOf(e);
      boolean mayHaveHappened = number == ErrorCodes.EINTR() && !slot.isRepeatable();
      fuse.fuse_reply_err(request, mayHaveHappened ? ErrorCodes.EIO() : number);
    }
  }
}
