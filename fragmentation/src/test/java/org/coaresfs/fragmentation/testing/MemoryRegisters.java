package org.coaresfs.fragmentation.testing;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.codec.Bytes;

/** A register store in memory, on which everything counts as synced. */
final class MemoryRegisters implements RegisterStore, RegisterStore.Snapshot {
  private final NavigableMap<Bytes, Bytes> rows = new TreeMap<>();

  @Override
  public synchronized Optional<Bytes> get(Bytes key) {
    return Optional.ofNullable(rows.get(key));
  }

  @Override
  public synchronized List<Bytes> keys(Bytes from, Bytes to, int limit) {
    return rows.subMap(from, to).keySet().stream().limit(limit).toList();
  }

  @Override
  public synchronized void write(List<RegisterStore.Change> changes) {
    changes.forEach(
        change -> rows.compute(change.key(), (key, old) -> change.value().orElse(null)));
  }

  @Override
  public CompletableFuture<Void> sync() {
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public synchronized RegisterStore.Snapshot snapshot() {
    MemoryRegisters copy = new MemoryRegisters();
    copy.rows.putAll(rows);
    return copy;
  }

  @Override
  public void close() {}
}
