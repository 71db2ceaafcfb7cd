package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.protocol.codec.Bytes;

/** An ordered key-value store. It need not be durable, since the log is. */
public interface Store {
  /** A key and its value. */
  record Row(Bytes key, Bytes value) {}

  /** Rows that no longer change. Closing the store closes it too. */
  interface Frozen {
    List<Row> scan(Bytes from, Bytes to, int limit) throws IOException;

    default void close() {}
  }

  /** The rows as they are now. A store that is not in memory must do better than this copy. */
  default Frozen freeze() throws IOException {
    NavigableMap<Bytes, Row> copy = new TreeMap<>();
    scan(Bytes.EMPTY, Bytes.wrap(new byte[] {-1}), Integer.MAX_VALUE)
        .forEach(row -> copy.put(row.key(), row));
    return (from, to, limit) -> copy.subMap(from, to).values().stream().limit(limit).toList();
  }

  Optional<Bytes> get(Bytes key) throws IOException;

  /** The first {@code limit} rows with {@code from <= key < to}, ascending. */
  List<Row> scan(Bytes from, Bytes to, int limit) throws IOException;

  /** Sets each row, or deletes it if it has no value. */
  void write(Map<Bytes, Optional<Bytes>> changes) throws IOException;
}
