package org.coaresfs.namespace.past;

import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Part of a long answer.
 *
 * @param next what to ask for the rest with; the first question gives {@link Bytes#EMPTY}
 */
public record Page<T>(List<T> items, Optional<Bytes> next) {
  public static <T> Page<T> read(Decoder in, Function<Decoder, T> item) {
    return new Page<>(
        in.list(Limits.PAGE_ENTRIES, item), in.optional(key -> key.bytes(FrozenRow.MAX_KEY_BYTES)));
  }

  public void write(Encoder out, BiConsumer<T, Encoder> item) {
    out.list(items, item).optional(next, (key, rest) -> rest.bytes(key));
  }
}
