package org.coaresfs.simulator.disk;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.namespace.state.Store;
import org.coaresfs.protocol.codec.Bytes;

/** The namespace's rows in a sorted map, which no crash reaches. The running thread owns it. */
public final class SimulatedNamespaceStore implements Store {
  private final NavigableMap<Bytes, Bytes> rows = new TreeMap<>();

  @Override
  public Optional<Bytes> get(Bytes key) {
    return Optional.ofNullable(rows.get(key));
  }

  @Override
  public List<Row> scan(Bytes from, Bytes to, int limit) {
    List<Row> found = new ArrayList<>();
    for (Map.Entry<Bytes, Bytes> row : rows.tailMap(from).entrySet()) {
      if (found.size() == limit || row.getKey().compareTo(to) >= 0) {
        break;
      }
      found.add(new Row(row.getKey(), row.getValue()));
    }
    return found;
  }

  @Override
  public void write(Map<Bytes, Optional<Bytes>> changes) {
    changes.forEach((key, value) -> rows.compute(key, (same, old) -> value.orElse(null)));
  }
}
