package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * Changes that reach the store together or not at all. Gets see them; scans do not. Owned by one
 * thread.
 */
final class Transaction {
  private static final Bytes COUNTERS = Table.META.key(0);

  private final Store store;
  private final Map<Bytes, Optional<Bytes>> changes = new HashMap<>();
  private @Nullable Counters counters;

  Transaction(Store store) {
    this.store = store;
  }

  /** The counters, which are saved with the rest. */
  Counters counters() throws IOException {
    if (counters == null) {
      counters = get(COUNTERS, Counters::read).orElseGet(Counters::new);
    }
    return counters;
  }

  Optional<Bytes> get(Bytes key) throws IOException {
    return changes.containsKey(key) ? changes.getOrDefault(key, Optional.empty()) : store.get(key);
  }

  <T> Optional<T> get(Bytes key, Function<Decoder, T> reader) throws IOException {
    return get(key).map(row -> Decoder.decode(row, reader));
  }

  List<Store.Row> scan(Bytes from, Bytes to, int limit) throws IOException {
    return store.scan(from, to, limit);
  }

  void put(Bytes key, Bytes value) {
    changes.put(key, Optional.of(value));
  }

  void put(Bytes key, Consumer<Encoder> writer) {
    Encoder out = new Encoder(128);
    writer.accept(out);
    put(key, out.toBytes());
  }

  void delete(Bytes key) {
    changes.put(key, Optional.empty());
  }

  void commit() throws IOException {
    put(COUNTERS, counters()::write);
    store.write(changes);
  }
}
