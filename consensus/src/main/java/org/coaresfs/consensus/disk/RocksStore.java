package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.coaresfs.namespace.state.Store;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Checkpoint;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;
import org.rocksdb.SstFileReader;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * The state's working copy. It has no log of its own: each start makes it anew from a snapshot and
 * the Raft log. Memory stays under 80 MiB. Callers keep {@link #close} apart from other calls.
 */
public final class RocksStore implements Store, AutoCloseable {
  static {
    RocksDB.loadLibrary();
  }

  private final LRUCache cache = new LRUCache(32L << 20, 2);
  private final BloomFilter filter = new BloomFilter(10);
  private final WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
  private final Options options =
      new Options()
          .setWriteBufferSize(16L << 20)
          .setMemtableWholeKeyFiltering(true)
          .setMemtablePrefixBloomSizeRatio(0.02)
          .setTargetFileSizeBase(16L << 20)
          .setMaxBytesForLevelBase(64L << 20)
          .setCompressionType(CompressionType.LZ4_COMPRESSION)
          .setMaxOpenFiles(512)
          .setAllowFAllocate(false)
          .setAvoidFlushDuringShutdown(true)
          .setMaxManifestFileSize(4L << 20)
          .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
          .setMaxLogFileSize(1L << 20)
          .setKeepLogFileNum(2)
          .setStatsDumpPeriodSec(0)
          .setStatsPersistPeriodSec(0)
          .setTableFormatConfig(
              new BlockBasedTableConfig()
                  .setBlockCache(cache)
                  .setFilterPolicy(filter)
                  .setCacheIndexAndFilterBlocks(true));
  private final Set<Snapshot> frozen = ConcurrentHashMap.newKeySet();
  private final RocksDB db;

  private RocksStore(Path directory, boolean create) throws IOException {
    try {
      db = RocksDB.open(options.setCreateIfMissing(create), directory.toString());
    } catch (RocksDBException e) {
      closeOptions();
      throw failed(e);
    }
  }

  /** An empty one. */
  public static RocksStore create(Path directory) throws IOException {
    return new RocksStore(directory, true);
  }

  /** Fails if there is none. */
  static RocksStore open(Path directory) throws IOException {
    return new RocksStore(directory, false);
  }

  /** Reads every block of a table against its checksum. */
  static void checkTable(Path file) throws IOException {
    try (Options plain = uncached();
        SstFileReader table = new SstFileReader(plain)) {
      table.open(file.toString());
      table.verifyChecksum();
    } catch (RocksDBException e) {
      throw unreadable(file, e);
    }
  }

  /**
   * Checks that a checkpoint names just the tables that it has. RocksDB takes a list of tables that
   * was cut short for an older state, and an empty directory for an empty one.
   */
  static void checkWhole(Path checkpoint) throws IOException {
    try (Options plain = uncached().setMaxOpenFiles(64).setSkipStatsUpdateOnDbOpen(true);
        RocksDB db = RocksDB.openReadOnly(plain, checkpoint.toString())) {
      List<Path> named =
          db.getLiveFilesMetaData().stream()
              .map(table -> checkpoint.resolve(Path.of(table.fileName()).getFileName()))
              .sorted()
              .toList();
      if (named.isEmpty()
          || !named.equals(Durable.list(checkpoint).stream().filter(Digest::isTable).toList())) {
        throw new DamageException(checkpoint, "its tables are not those that it names");
      }
    } catch (RocksDBException e) {
      throw unreadable(checkpoint, e);
    }
  }

  private static Options uncached() {
    return new Options().setTableFormatConfig(new BlockBasedTableConfig().setNoBlockCache(true));
  }

  private static IOException unreadable(Path path, RocksDBException e) {
    return DamageException.whileReading(path, new IOException(e.getMessage(), e));
  }

  @Override
  public Optional<Bytes> get(Bytes key) throws IOException {
    try {
      return Optional.ofNullable(db.get(key.array(), key.offset(), key.length())).map(Bytes::wrap);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  @Override
  public List<Row> scan(Bytes from, Bytes to, int limit) throws IOException {
    return scan(from, to, limit, null);
  }

  @Override
  public Frozen freeze() {
    Snapshot moment = db.getSnapshot();
    frozen.add(moment);
    return new Frozen() {
      @Override
      public List<Row> scan(Bytes from, Bytes to, int limit) throws IOException {
        return RocksStore.this.scan(from, to, limit, moment);
      }

      @Override
      public void close() {
        if (frozen.remove(moment)) {
          db.releaseSnapshot(moment);
        }
      }
    };
  }

  private List<Row> scan(Bytes from, Bytes to, int limit, @Nullable Snapshot moment)
      throws IOException {
    try (Slice end = new Slice(to.toArray());
        ReadOptions bounded = new ReadOptions().setIterateUpperBound(end).setSnapshot(moment);
        RocksIterator cursor = db.newIterator(bounded)) {
      List<Row> rows = new ArrayList<>();
      for (cursor.seek(from.toArray()); rows.size() < limit && cursor.isValid(); cursor.next()) {
        rows.add(new Row(Bytes.wrap(cursor.key()), Bytes.wrap(cursor.value())));
      }
      cursor.status();
      return rows;
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  @Override
  public void write(Map<Bytes, Optional<Bytes>> changes) throws IOException {
    try (WriteBatch batch = new WriteBatch()) {
      for (Map.Entry<Bytes, Optional<Bytes>> change : changes.entrySet()) {
        if (change.getValue().isPresent()) {
          batch.put(change.getKey().compact().array(), change.getValue().get().compact().array());
        } else {
          batch.delete(change.getKey().compact().array());
        }
      }
      db.write(unlogged, batch);
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  /**
   * Makes a database of the rows as they are now in a new directory, sharing files by hard links.
   */
  void checkpoint(Path directory) throws IOException {
    try (FlushOptions flush = new FlushOptions().setWaitForFlush(true);
        Checkpoint checkpoint = Checkpoint.create(db)) {
      db.flush(flush);
      checkpoint.createCheckpoint(directory.toString());
    } catch (RocksDBException e) {
      throw failed(e);
    }
  }

  @Override
  public void close() {
    frozen.forEach(db::releaseSnapshot);
    frozen.clear();
    db.close();
    closeOptions();
  }

  private void closeOptions() {
    options.close();
    unlogged.close();
    filter.close();
    cache.close();
  }

  private static IOException failed(RocksDBException e) {
    return new IOException("the namespace's database failed: " + e.getMessage(), e);
  }
}
