package org.coaresfs.node.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.coares.replica.Rows;
import org.coaresfs.consensus.disk.Snapshot;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.protocol.codec.Bytes;

/** One table of the index, as a register store. */
final class DiskRegisterStore implements RegisterStore {
  /** A file has two rows, and usually at most 20 KiB of its data in them. */
  private static final long ROW_BYTES = 10 << 10;

  private static final long LEAST_GAIN_BYTES = 1 << 20;

  private final Index index;
  private final Table table;
  private final Rows live;
  private final AtomicLong deletions = new AtomicLong();

  DiskRegisterStore(Index index, Table table) {
    this.index = index;
    this.table = table;
    this.live = new TableRows(index.live(), table);
  }

  @Override
  public Optional<Bytes> get(Bytes key) throws IOException {
    return live.get(key);
  }

  @Override
  public List<Bytes> keys(Bytes from, Bytes to, int limit) throws IOException {
    return live.keys(from, to, limit);
  }

  @Override
  public void write(List<Change> changes) throws IOException {
    List<Index.Change> rows = new ArrayList<>(changes.size());
    for (Change change : changes) {
      rows.add(
          new Index.Change(
              table.key(change.key()),
              change.value().isPresent() ? change.value().get().toArray() : null));
    }
    Checked.run(() -> index.write(rows));
    for (Change change : changes) {
      if (change.value().isEmpty()) {
        deletions.incrementAndGet();
      }
    }
  }

  /** Gives back the space of deleted rows, if that may be an eighth of the index or more. */
  synchronized void compactIfWorthwhile() {
    long deleted = deletions.get();
    if (deleted * ROW_BYTES >= Math.max(LEAST_GAIN_BYTES, index.tableBytes() / 8)) {
      index.compact(table);
      deletions.addAndGet(-deleted);
    }
  }

  @Override
  public CompletableFuture<Void> sync() {
    return index.sync();
  }

  @Override
  public Snapshot snapshot() throws IOException {
    return new TableRows(Checked.get(index::snapshot), table);
  }

  private record TableRows(Index.Reader reader, Table table) implements Snapshot {
    @Override
    public Optional<Bytes> get(Bytes key) throws IOException {
      return Checked.get(() -> Optional.ofNullable(reader.get(table.key(key)))).map(Bytes::wrap);
    }

    @Override
    public List<Bytes> keys(Bytes from, Bytes to, int limit) throws IOException {
      return from.compareTo(to) >= 0
          ? List.of()
          : Checked.get(() -> reader.keys(table.key(from), table.key(to), limit)).stream()
              .map(Table::rest)
              .toList();
    }

    @Override
    public void close() {
      reader.release();
    }
  }
}
