package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The kinds of row in a {@link RegisterStore}. A row's key is its kind's letter, the
 * configuration's index and a name; its value begins with a format version.
 */
enum Table {
  VIEW('V'),
  STRICT_TAGS('T'),
  STRICT_VALUES('S'),
  LISTS('L'),
  ELEMENTS('E');

  private static final int FORMAT = 1;
  private static final int PREFIX_BYTES = 1 + Long.BYTES;

  private final char letter;

  Table(char letter) {
    this.letter = letter;
  }

  Bytes key(long configuration, Bytes name) {
    return new Encoder().u8(letter).fixed64(configuration).raw(name).toBytes();
  }

  <T> Optional<T> get(Rows rows, long configuration, Bytes name, Function<Decoder, T> reader)
      throws IOException {
    return rows.get(key(configuration, name))
        .map(
            row ->
                Decoder.decode(
                    row,
                    in -> {
                      in.version("a stored register", FORMAT);
                      return reader.apply(in);
                    }));
  }

  RegisterStore.Change put(long configuration, Bytes name, Consumer<Encoder> writer) {
    Encoder out = new Encoder().u8(FORMAT);
    writer.accept(out);
    return RegisterStore.Change.put(key(configuration, name), out.toBytes());
  }

  RegisterStore.Change delete(long configuration, Bytes name) {
    return RegisterStore.Change.delete(key(configuration, name));
  }

  /** The first names above {@code after} in one configuration. */
  List<Bytes> names(Rows rows, long configuration, Bytes after, int limit) throws IOException {
    Bytes from = key(configuration, new Encoder().raw(after).u8(0).toBytes());
    return rows.keys(from, key(configuration + 1, Bytes.EMPTY), limit).stream()
        .map(key -> key.slice(PREFIX_BYTES, key.length() - PREFIX_BYTES))
        .toList();
  }
}
