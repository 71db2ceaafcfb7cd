package org.coaresfs.namespace.wire;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The bytes of an operation's outcome: an errno, or 0 and the value. */
public final class Result {
  private Result() {}

  public static Bytes of(Consumer<Encoder> value) {
    Encoder out = new Encoder(256).u8(0);
    value.accept(out);
    return out.toBytes();
  }

  public static Bytes refusal(Errno errno) {
    return new Encoder().u8(errno.number()).toBytes();
  }

  public static <T> CompletableFuture<T> open(Bytes result, Function<Decoder, T> value) {
    return Decoder.decode(
        result,
        in -> {
          int errno = in.u8();
          return errno == 0
              ? completedFuture(value.apply(in))
              : failedFuture(new ErrnoException(Errno.of(errno)));
        });
  }
}
