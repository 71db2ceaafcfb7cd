package org.coaresfs.bench.cluster;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A node's register store, made fit for the paper's registers, whose values are whole blocks or
 * whole files. The node's own store is made for a few KiB: it would write such values several times
 * over, and refuses those above 8 MiB. Here each goes into a file, once, and is synced before it is
 * acknowledged, as the product's blocks are.
 *
 * <p>Only memory says which file is whose, so these rows do not survive a restart. Rows of other
 * kinds pass through untouched. The state is guarded by this.
 */
final class CoverableRows implements RegisterStore {
  /** The first bytes of the keys of a coverable register's List and of its elements. */
  private static final String TABLES = "LE";

  private static final int LARGE_BYTES = 32 << 10;

  /** The JDK copies a heap buffer through a direct one of its size, which it then keeps. */
  private static final int SLICE_BYTES = 256 << 10;

  private record Row(int length, Optional<Path> file) {}

  private final RegisterStore store;
  private final Path directory;
  private final Executor syncer;
  private final Map<Bytes, Row> rows = new HashMap<>();
  private CompletableFuture<Void> filesSynced = CompletableFuture.completedFuture(null);
  private long filesMade;

  CoverableRows(RegisterStore store, Path directory, Executor syncer) {
    this.store = store;
    this.directory = directory;
    this.syncer = syncer;
  }

  synchronized long storedBytes() {
    return rows.values().stream().mapToLong(Row::length).sum();
  }

  /** Deletes every coverable register. */
  synchronized void clear() throws IOException {
    for (Bytes key : List.copyOf(rows.keySet())) {
      write(List.of(Change.delete(key)));
    }
  }

  @Override
  public synchronized Optional<Bytes> get(Bytes key) throws IOException {
    Row row = rows.get(key);
    return row == null || row.file().isEmpty()
        ? store.get(key)
        : Optional.of(load(row.file().get(), row.length()));
  }

  @Override
  public synchronized void write(List<Change> changes) throws IOException {
    List<Change> passed = new ArrayList<>();
    for (Change change : changes) {
      passed.add(TABLES.indexOf(change.key().get(0)) < 0 ? change : keep(change));
    }
    store.write(passed);
  }

  private Change keep(Change change) throws IOException {
    Row replaced = rows.remove(change.key());
    if (replaced != null && replaced.file().isPresent()) {
      Files.delete(replaced.file().get());
    }
    if (change.value().isEmpty()) {
      return change;
    }
    Bytes value = change.value().get();
    boolean large = value.length() > LARGE_BYTES;
    rows.put(
        change.key(), new Row(value.length(), large ? Optional.of(save(value)) : Optional.empty()));
    return large ? Change.put(change.key(), Bytes.EMPTY) : change;
  }

  private Path save(Bytes value) throws IOException {
    Path path = directory.resolve(Long.toString(filesMade++));
    FileChannel file = FileChannel.open(path, CREATE_NEW, WRITE);
    try {
      for (int at = 0; at < value.length(); ) {
        at += file.write(value.slice(at, Math.min(SLICE_BYTES, value.length() - at)).asBuffer());
      }
    } catch (IOException e) {
      file.close();
      throw e;
    }
    filesSynced =
        CompletableFuture.allOf(
            filesSynced, CompletableFuture.runAsync(() -> syncAndClose(file), syncer));
    return path;
  }

  private static void syncAndClose(FileChannel file) {
    try (file) {
      file.force(false);
    } catch (IOException e) {
      throw new CompletionException(e);
    }
  }

  private static Bytes load(Path path, int length) throws IOException {
    byte[] value = new byte[length];
    try (FileChannel file = FileChannel.open(path)) {
      for (int at = 0; at < length; ) {
        int count = file.read(ByteBuffer.wrap(value, at, Math.min(SLICE_BYTES, length - at)));
        if (count < 0) {
          throw new EOFException(path + " was cut short");
        }
        at += count;
      }
    }
    return Bytes.wrap(value);
  }

  @Override
  public synchronized CompletableFuture<Void> sync() {
    return CompletableFuture.allOf(filesSynced, store.sync());
  }

  @Override
  public List<Bytes> keys(Bytes from, Bytes to, int limit) throws IOException {
    return store.keys(from, to, limit);
  }

  /** Snapshots are read only for strict registers, whose rows pass through. */
  @Override
  public Snapshot snapshot() throws IOException {
    return store.snapshot();
  }
}
