package org.coaresfs.node.store;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Predicate;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.WriteBatch;

/**
 * An ordered key-value store: RocksDB behind our own {@link Journal}. Writes are visible at once,
 * and a crash loses only a suffix of those not yet synced. Any thread may call it; the lock keeps
 * calls away from native memory that close has freed.
 */
final class Index implements Closeable {
  /** Holds the number of the next batch, so that RocksDB itself says where replay begins. */
  private static final byte[] NEXT_BATCH = {0};

  /** Sets a key, or with a null value deletes it. */
  @SuppressWarnings("ArrayRecordComponent") // RocksDB takes arrays, and these are never compared.
  record Change(byte[] key, byte @Nullable [] value) {}

  /** Sees entries in key order until it returns false. */
  interface Visitor {
    boolean visit(byte[] key, byte[] value);
  }

  private interface Call<T extends @Nullable Object> {
    T run() throws RocksDBException;
  }

  private final RocksSettings settings;
  private final RocksDB db;
  private final Breaker breaker;
  private final Journal journal;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final Reader live = new Reader(new ReadOptions());
  private final Set<Reader> snapshots = ConcurrentHashMap.newKeySet();
  private boolean closed;

  private Index(
      RocksSettings settings,
      RocksDB db,
      JournalFile file,
      Breaker breaker,
      DiskWatch watch,
      Runnable makeRoom)
      throws RocksDBException {
    this.settings = settings;
    this.db = db;
    this.breaker = breaker;
    this.journal = new Journal(file, nextBatch(db), () -> checkpoint(makeRoom), breaker, watch);
  }

  static void create(Path directory) throws IOException {
    try (RocksSettings settings = new RocksSettings(true)) {
      RocksDB.open(settings.options, directory.toString()).closeE();
    } catch (RocksDBException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** Takes over the journal file, and closes it also if it fails. */
  static Index open(
      Path directory, JournalFile file, Breaker breaker, DiskWatch watch, Runnable makeRoom)
      throws IOException {
    RocksSettings settings = new RocksSettings(false);
    RocksDB db = null;
    try {
      db = RocksDB.open(settings.options, directory.toString());
      for (byte[] bytes : file.recover(nextBatch(db))) {
        try (WriteBatch batch = new WriteBatch(bytes)) {
          db.write(settings.unlogged, batch);
        }
      }
      // The journal begins again at its start, over the frames just replayed.
      db.flush(settings.flushNow);
      return new Index(settings, db, file, breaker, watch, makeRoom);
    } catch (RocksDBException | IOException e) {
      if (db != null) {
        db.close();
      }
      settings.close();
      file.close();
      throw new IOException(e.getMessage(), e);
    }
  }

  private static long nextBatch(RocksDB db) throws RocksDBException {
    byte[] value = db.get(NEXT_BATCH);
    return value == null ? 0 : ByteBuffer.wrap(value).getLong();
  }

  private void checkpoint(Runnable makeRoom) {
    makeRoom.run();
    call(
        () -> {
          db.flush(settings.flushNow);
          return true;
        });
  }

  /** Applies all the changes or none. */
  void write(List<Change> changes) {
    long bytes = 64;
    for (Change change : changes) {
      bytes += 16L + change.key().length + (change.value() == null ? 0 : change.value().length);
    }
    if (bytes > JournalFile.MAX_BATCH_BYTES) {
      throw new IllegalArgumentException(
          "a change of " + bytes + " bytes does not fit the journal");
    }
    journal.append(number -> call(() -> apply(number, changes)));
  }

  private byte[] apply(long number, List<Change> changes) throws RocksDBException {
    try (WriteBatch batch = new WriteBatch()) {
      for (Change change : changes) {
        if (change.value() == null) {
          batch.delete(change.key());
        } else {
          batch.put(change.key(), change.value());
        }
      }
      batch.put(NEXT_BATCH, ByteBuffer.allocate(Long.BYTES).putLong(number + 1).array());
      db.write(settings.unlogged, batch);
      return batch.data();
    }
  }

  CompletableFuture<Void> sync() {
    return journal.sync();
  }

  boolean isBackedUp() {
    return journal.isBackedUp();
  }

  /** Reads the newest state. */
  Reader live() {
    return live;
  }

  /** Reads the state of this moment until it is released. */
  Reader snapshot() {
    return call(
        () -> {
          Reader snapshot = new Reader(new ReadOptions().setSnapshot(db.getSnapshot()));
          snapshots.add(snapshot);
          return snapshot;
        });
  }

  void verify() {
    call(
        () -> {
          db.verifyChecksum();
          return true;
        });
  }

  /** Rewrites a table without its deleted rows. It may take long, and closing cuts it short. */
  void compact(Table table) {
    byte[] first = table.key(Bytes.EMPTY);
    call(
        () -> {
          try {
            byte[] end = {(byte) (first[0] + 1)};
            db.compactRange(db.getDefaultColumnFamily(), first, end, settings.compaction);
          } catch (RocksDBException e) {
            if (!settings.compaction.canceled()) {
              throw e;
            }
          }
          return true;
        });
  }

  private void stopCompacting() {
    if (settings.compaction.isOwningHandle()) {
      settings.compaction.setCanceled(true);
    }
  }

  /** The size of the table files, which a compaction may need again for a moment. */
  long tableBytes() {
    return call(() -> db.getLongProperty("rocksdb.total-sst-files-size"));
  }

  private <T extends @Nullable Object> T call(Call<T> call) {
    lock.readLock().lock();
    try {
      breaker.check();
      if (closed) {
        throw new UncheckedIOException(new IOException("the store is closed"));
      }
      return call.run();
    } catch (RocksDBException e) {
      throw breaker.trip("the index failed", e);
    } finally {
      lock.readLock().unlock();
    }
  }

  /**
   * Stops without closing RocksDB, which would go by its path and delete every table there that it
   * does not know. For when that path has come to name another directory.
   */
  void abandon() throws IOException {
    stopCompacting();
    lock.writeLock().lock();
    try {
      closed = true;
    } finally {
      lock.writeLock().unlock();
    }
    journal.close();
  }

  @Override
  public void close() throws IOException {
    stopCompacting();
    journal.close();
    lock.writeLock().lock();
    try {
      if (!closed) {
        closed = true;
        snapshots.forEach(Reader::release);
        live.options.close();
        db.close();
        settings.close();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** One state of the index. */
  final class Reader {
    private final ReadOptions options;

    private Reader(ReadOptions options) {
      this.options = options;
    }

    byte @Nullable [] get(byte[] key) {
      return read(() -> db.get(options, key));
    }

    /** Visits the keys from {@code from} on that begin with the same byte, which names a table. */
    void scan(byte[] from, Visitor visitor) {
      iterate(
          from,
          new byte[] {(byte) (from[0] + 1)},
          entry -> visitor.visit(entry.key(), entry.value()));
    }

    List<byte[]> keys(byte[] from, byte[] to, int limit) {
      List<byte[]> keys = new ArrayList<>();
      iterate(from, to, entry -> keys.size() < limit && keys.add(entry.key()));
      return keys;
    }

    private void iterate(byte[] from, byte[] to, Predicate<RocksIterator> goOn) {
      read(
          () -> {
            try (Slice end = new Slice(to);
                ReadOptions bounded = new ReadOptions(options).setIterateUpperBound(end);
                RocksIterator entries = db.newIterator(bounded)) {
              entries.seek(from);
              while (entries.isValid() && goOn.test(entries)) {
                entries.next();
              }
              entries.status();
              return true;
            }
          });
    }

    private <T extends @Nullable Object> T read(Call<T> call) {
      return call(
          () -> {
            if (this != live && !snapshots.contains(this)) {
              throw new IllegalStateException("the snapshot was released");
            }
            return call.run();
          });
    }

    /** The caller sees to it that no read of this snapshot is under way. */
    void release() {
      lock.readLock().lock();
      try {
        if (snapshots.remove(this)) {
          db.releaseSnapshot(options.snapshot());
          options.close();
        }
      } finally {
        lock.readLock().unlock();
      }
    }
  }
}
