package org.coaresfs.protocol.message;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** Writes each alternative of a sealed type as a one-byte code and its fields. Fixed once built. */
public final class UnionCodec<T> {
  private final Map<Class<?>, BiConsumer<T, Encoder>> writers = new HashMap<>();
  private final Map<Integer, Function<Decoder, ? extends T>> readers = new HashMap<>();

  /** Adds an alternative. Its code is part of the format. */
  public <A extends T> UnionCodec<T> add(
      int code, Class<A> type, BiConsumer<A, Encoder> writer, Function<Decoder, A> reader) {
    if (readers.put(code, reader) != null) {
      throw new IllegalArgumentException("code " + code + " is taken");
    }
    writers.put(type, (value, out) -> writer.accept(type.cast(value), out.u8(code)));
    return this;
  }

  public void write(T value, Encoder out) {
    Objects.requireNonNull(writers.get(value.getClass())).accept(value, out);
  }

  public T read(Decoder in) {
    int code = in.u8();
    Function<Decoder, ? extends T> reader = readers.get(code);
    if (reader == null) {
      throw new MalformedException("unknown message type " + code);
    }
    return reader.apply(in);
  }
}
