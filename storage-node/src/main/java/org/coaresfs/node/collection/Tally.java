package org.coaresfs.node.collection;

import java.time.Instant;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.protocol.BlockId;

/**
 * Sums the sizes of blocks by what keeps them, each block once, in bounded memory. Beyond that
 * bound it keeps a sample, chosen by hash with a chance in proportion to size, and estimates. Owned
 * by one thread.
 */
final class Tally {
  static final int CAPACITY = 1 << 16;

  /** What keeps a block. It counts for the first that does. */
  enum Keeper {
    FILE,
    SNAPSHOT,
    HISTORY
  }

  private record Counted(int bytes, Keeper keeper) {}

  private final int capacity;

  /** By 63 bits of the hash that have no bearing on marks or placement. */
  private final Map<Long, Counted> sample = new HashMap<>();

  /** Every block of this size is in the sample, and a smaller one there stands for this much. */
  private long threshold = 1;

  private final Map<Keeper, Long> genesisBytes = new EnumMap<>(Keeper.class);

  Tally(int capacity) {
    this.capacity = capacity;
  }

  void add(BlockId id, int bytes, Keeper keeper) {
    long key = id.word3() >>> 1;
    if (isSampled(key, bytes)) {
      sample.merge(
          key, new Counted(bytes, keeper), (a, b) -> a.keeper.compareTo(b.keeper) <= 0 ? a : b);
    }
    while (sample.size() > capacity) {
      threshold += threshold / 2 + 1;
      sample.entrySet().removeIf(entry -> !isSampled(entry.getKey(), entry.getValue().bytes));
    }
  }

  /** Counts a genesis block, which is all there is of a small file. */
  void addGenesis(long bytes, Keeper keeper) {
    genesisBytes.merge(keeper, bytes, Long::sum);
  }

  Usage usage(Instant measured) {
    return new Usage(measured, sum(Keeper.FILE), sum(Keeper.SNAPSHOT), sum(Keeper.HISTORY));
  }

  private boolean isSampled(long key, int bytes) {
    return bytes >= threshold || key < Long.MAX_VALUE / threshold * bytes;
  }

  private long sum(Keeper keeper) {
    return genesisBytes.getOrDefault(keeper, 0L)
        + sample.values().stream()
            .filter(counted -> counted.keeper == keeper)
            .mapToLong(counted -> Math.max(counted.bytes, threshold))
            .sum();
  }
}
