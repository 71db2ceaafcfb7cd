package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.protocol.codec.Bytes;

/** An ordered key-value store. It need not be durable, since the log is. */
public interface Store {
  /** A key and its value. */
  record Row(Bytes key, Bytes value) {}

  Optional<Bytes> get(Bytes key) throws IOException;

  /** The first {@code limit} rows with {@code from <= key < to}, ascending. */
  List<Row> scan(Bytes from, Bytes to, int limit) throws IOException;

  /** Sets each row, or deletes it if it has no value. */
  void write(Map<Bytes, Optional<Bytes>> changes) throws IOException;
}
