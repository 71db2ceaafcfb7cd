package org.coaresfs.fragmentation.blocks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/**
 * Gives the bytes of extents: from the cache, or else by fetching whole blocks where most of one is
 * wanted, and ranges where it is not. Thread-safe.
 */
public final class BlockReader {
  /** How far one read runs ahead of its copying. */
  private static final int MAX_FETCHES = 128;

  private static final long MAX_PREFETCH_BYTES = 48 << 20;
  private static final int BYTES_PER_CACHE_ENTRY = 160;
  private static final Bytes ZEROS = Bytes.wrap(new byte[16 << 10]);

  private final WriteOnceBlocks nodes;
  private final Waiter waiter;
  private final FetchCache<Bytes> cache;
  private final AtomicLong prefetchingBytes = new AtomicLong();

  BlockReader(WriteOnceBlocks nodes, Waiter waiter, long cacheBytes) {
    this.nodes = nodes;
    this.waiter = waiter;
    this.cache =
        new FetchCache<>(
            cacheBytes, block -> BYTES_PER_CACHE_ENTRY + (long) block.array().length, nodes::get);
  }

  /**
   * Puts all of the extents' bytes into the buffer, and gives their number. If it throws, the
   * buffer's position is where it was.
   */
  public int read(List<Extent> extents, ByteBuffer into) throws IOException {
    ByteBuffer target = into.duplicate();
    for (int first = 0; first < extents.size(); first += MAX_FETCHES) {
      copy(extents.subList(first, Math.min(extents.size(), first + MAX_FETCHES)), target);
    }
    int count = target.position() - into.position();
    into.position(target.position());
    return count;
  }

  /** Shrinks the cache by this much of its full size, to a quarter at least. */
  public void lendCache(long bytes) {
    cache.lend(bytes);
  }

  public CacheUse cacheUse() {
    return cache.use();
  }

  /** Begins to fetch the blocks of which the extents take a fair part. */
  void prefetch(List<Extent> extents) {
    Map<BlockId, Long> wanted = bytesByBlock(extents);
    for (Extent extent : extents) {
      if (extent instanceof Extent.Stored stored
          && wanted.getOrDefault(stored.block(), 0L) >= stored.blockBytes() / 8
          && prefetchingBytes.get() < MAX_PREFETCH_BYTES
          && cache.peek(stored.block()) == null) {
        prefetchingBytes.addAndGet(stored.blockBytes());
        // A failure is met again, and reported, by the read that needs the block.
        cache
            .get(stored.block())
            .whenComplete((block, failure) -> prefetchingBytes.addAndGet(-stored.blockBytes()));
      }
    }
  }

  private void copy(List<Extent> extents, ByteBuffer target) throws IOException {
    Map<BlockId, Long> wanted = bytesByBlock(extents);
    Deque<CompletableFuture<Bytes>> fetches = new ArrayDeque<>();
    for (Extent extent : extents) {
      if (extent instanceof Extent.Stored stored) {
        fetches.add(fetch(stored, wanted.getOrDefault(stored.block(), 0L)));
      }
    }
    for (Extent extent : extents) {
      if (extent instanceof Extent.Stored) {
        put(waiter.await(fetches.removeFirst()), target);
      } else if (extent instanceof Extent.Inline inline) {
        put(inline.bytes(), target);
      } else {
        for (long left = extent.length(); left > 0; left -= ZEROS.length()) {
          put(ZEROS.slice(0, (int) Math.min(left, ZEROS.length())), target);
        }
      }
    }
  }

  private CompletableFuture<Bytes> fetch(Extent.Stored extent, long wantedOfBlock) {
    CompletableFuture<Bytes> whole = cache.find(extent.block());
    if (whole == null && wantedOfBlock >= extent.blockBytes() / 2) {
      whole = cache.get(extent.block());
    }
    if (whole == null) {
      return nodes.get(extent.block(), extent.blockBytes(), extent.offset(), (int) extent.length());
    }
    return whole.thenCompose(
        block ->
            block.length() == extent.blockBytes()
                ? CompletableFuture.completedFuture(
                    block.slice(extent.offset(), (int) extent.length()))
                : CompletableFuture.failedFuture(
                    new IOException(
                        "block " + extent.block() + " is not as long as its extent says")));
  }

  private static Map<BlockId, Long> bytesByBlock(List<Extent> extents) {
    Map<BlockId, Long> bytes = new HashMap<>();
    for (Extent extent : extents) {
      if (extent instanceof Extent.Stored stored) {
        bytes.merge(stored.block(), stored.length(), Long::sum);
      }
    }
    return bytes;
  }

  private static void put(Bytes bytes, ByteBuffer target) {
    target.put(bytes.array(), bytes.offset(), bytes.length());
  }
}
