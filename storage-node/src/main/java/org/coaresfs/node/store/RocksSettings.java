package org.coaresfs.node.store;

import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.WriteOptions;

/** RocksDB's options, with the native objects that they refer to. Memory stays under 128 MiB. */
final class RocksSettings implements AutoCloseable {
  static {
    RocksDB.loadLibrary();
  }

  private final LRUCache cache = new LRUCache(48L << 20, 2);
  private final BloomFilter filter = new BloomFilter(10);
  final Options options = new Options();
  final WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
  final FlushOptions flushNow = new FlushOptions().setWaitForFlush(true).setAllowWriteStall(true);

  /** A compaction can be cancelled only if the flag was set once before it began. */
  final CompactRangeOptions compaction =
      new CompactRangeOptions()
          .setBottommostLevelCompaction(
              CompactRangeOptions.BottommostLevelCompaction.kForceOptimized)
          .setExclusiveManualCompaction(false)
          .setCanceled(false);

  RocksSettings(boolean create) {
    options
        .setCreateIfMissing(create)
        .setWriteBufferSize(24L << 20)
        .setMaxWriteBufferNumber(3)
        .setMemtableWholeKeyFiltering(true)
        .setMemtablePrefixBloomSizeRatio(0.02)
        .setTargetFileSizeBase(16L << 20)
        .setMaxBytesForLevelBase(64L << 20)
        .setCompressionType(CompressionType.LZ4_COMPRESSION)
        .setMaxOpenFiles(512)
        .setAllowFAllocate(false)
        .setMaxManifestFileSize(4L << 20)
        .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
        .setKeepLogFileNum(2)
        .setMaxLogFileSize(1L << 20)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0)
        .setTableFormatConfig(
            new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setFilterPolicy(filter)
                .setCacheIndexAndFilterBlocks(true));
  }

  @Override
  public void close() {
    compaction.close();
    flushNow.close();
    unlogged.close();
    options.close();
    filter.close();
    cache.close();
  }
}
