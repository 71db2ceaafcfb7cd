package org.coaresfs.fragmentation.blocks;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.protocol.BlockId;
import org.jspecify.annotations.Nullable;

/** Decoded index pages, the least recently used going first. Its monitor guards the map. */
final class IndexPageCache {
  /** Roughly what a decoded index entry takes on the heap. */
  private static final int BYTES_PER_ENTRY = 96;

  private final long limitBytes;
  private final SharedFetches<IndexPage> fetches;
  private final Map<BlockId, IndexPage> pages = new LinkedHashMap<>(16, 0.75f, true);
  private long totalBytes;

  IndexPageCache(long limitBytes, Function<BlockId, CompletableFuture<IndexPage>> source) {
    this.limitBytes = limitBytes;
    this.fetches = new SharedFetches<>(source, this::put);
  }

  CompletableFuture<IndexPage> get(BlockId id) {
    CompletableFuture<IndexPage> coming = fetches.underWay(id);
    if (coming != null) {
      return coming;
    }
    IndexPage known = find(id);
    return known != null ? CompletableFuture.completedFuture(known) : fetches.get(id);
  }

  synchronized void put(BlockId id, IndexPage page) {
    totalBytes += pages.put(id, page) == null ? weight(page) : 0;
    Iterator<IndexPage> oldest = pages.values().iterator();
    while (totalBytes > limitBytes) {
      totalBytes -= weight(oldest.next());
      oldest.remove();
    }
  }

  private synchronized @Nullable IndexPage find(BlockId id) {
    return pages.get(id);
  }

  private static long weight(IndexPage page) {
    return BYTES_PER_ENTRY * (1L + page.entries().size());
  }
}
