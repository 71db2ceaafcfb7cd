package org.coaresfs.namespace.testing;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.namespace.state.Store;
import org.coaresfs.protocol.codec.Bytes;

/** Rows in a sorted map. */
public record MemoryStore(NavigableMap<Bytes, Bytes> rows) implements Store {
  public MemoryStore() {
    this(new TreeMap<>());
  }

  @Override
  public Optional<Bytes> get(Bytes key) {
    return Optional.ofNullable(rows.get(key));
  }

  @Override
  public List<Row> scan(Bytes from, Bytes to, int limit) {
    return rows.tailMap(from).entrySet().stream()
        .takeWhile(row -> row.getKey().compareTo(to) < 0)
        .limit(limit)
        .map(row -> new Row(row.getKey(), row.getValue()))
        .toList();
  }

  @Override
  public void write(Map<Bytes, Optional<Bytes>> changes) {
    changes.forEach((key, value) -> rows.compute(key, (same, old) -> value.orElse(null)));
  }

  /** The letters of the tables that have rows. */
  public String tables() {
    StringBuilder letters = new StringBuilder();
    rows.keySet().stream().map(key -> (char) key.get(0)).distinct().forEach(letters::append);
    return letters.toString();
  }
}
