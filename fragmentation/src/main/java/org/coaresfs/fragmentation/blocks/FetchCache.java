package org.coaresfs.fragmentation.blocks;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.time.Futures;
import org.jspecify.annotations.Nullable;

/**
 * Values by block id, the least recently used going first. A cache that admits by frequency would
 * turn away the very blocks that read-ahead brings. Its monitor guards the maps.
 */
final class FetchCache<V> {
  private final long limitBytes;
  private final ToLongFunction<V> weigher;
  private final Function<BlockId, CompletableFuture<V>> source;
  private final Map<BlockId, V> values = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<BlockId, CompletableFuture<V>> fetching = new HashMap<>();
  private volatile long lentBytes;
  private long totalBytes;
  private long hits;
  private long misses;

  FetchCache(
      long limitBytes, ToLongFunction<V> weigher, Function<BlockId, CompletableFuture<V>> source) {
    this.limitBytes = limitBytes;
    this.weigher = weigher;
    this.source = source;
  }

  /** The value, if it is here or on its way. */
  synchronized @Nullable CompletableFuture<V> peek(BlockId id) {
    V value = values.get(id);
    return value != null ? CompletableFuture.completedFuture(value) : fetching.get(id);
  }

  /** Like {@link #peek}, for a reader: it counts as a hit or a miss. */
  synchronized @Nullable CompletableFuture<V> find(BlockId id) {
    CompletableFuture<V> found = peek(id);
    if (found == null) {
      misses++;
    } else {
      hits++;
    }
    return found;
  }

  synchronized CacheUse use() {
    return new CacheUse(hits, misses, totalBytes);
  }

  /** The value, which is fetched once however many ask. A failure is not remembered. */
  CompletableFuture<V> get(BlockId id) {
    CompletableFuture<V> result = new CompletableFuture<>();
    synchronized (this) {
      CompletableFuture<V> known = peek(id);
      if (known != null) {
        return known;
      }
      fetching.put(id, result);
    }
    Futures.start(() -> source.apply(id))
        .whenComplete(
            (value, failure) -> {
              fetched(id, value);
              if (failure == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(Futures.cause(failure));
              }
            });
    return result;
  }

  synchronized void put(BlockId id, V value) {
    V former = values.put(id, value);
    totalBytes += weigher.applyAsLong(value) - (former == null ? 0 : weigher.applyAsLong(former));
    trim();
  }

  /** Leaves this much of its memory to others from now on, but keeps a quarter. */
  void lend(long bytes) {
    if (lentBytes != bytes) {
      lentBytes = bytes;
      trim();
    }
  }

  private synchronized void trim() {
    Iterator<V> oldest = values.values().iterator();
    while (totalBytes > Math.max(limitBytes / 4, limitBytes - lentBytes)) {
      totalBytes -= weigher.applyAsLong(oldest.next());
      oldest.remove();
    }
  }

  private synchronized void fetched(BlockId id, @Nullable V value) {
    fetching.remove(id);
    if (value != null) {
      put(id, value);
    }
  }
}
