package org.coaresfs.fragmentation.blocks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.fragmentation.index.Pages;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/** One client's block traffic, with the caches and bounds that its files share. Thread-safe. */
public final class Blocks {
  private static final long UPLOAD_WINDOW_BYTES = 12 << 20;
  private static final long READ_AHEAD_BYTES = 16 << 20;
  private static final long LEAST_PAGE_CACHE_BYTES = 1 << 20;

  /** Roughly what a decoded index entry takes on the heap. */
  private static final int BYTES_PER_ENTRY = 96;

  private final Coares coares;
  private final Waiter waiter;
  private final Executor hashing;
  private final long readAheadBytes;
  private final UploadWindow window = new UploadWindow(UPLOAD_WINDOW_BYTES);
  private final FetchCache<IndexPage> pageCache;
  private final BlockReader reader;

  /**
   * Keeps {@code cacheBytes} of data blocks, and a sixteenth as much of index pages.
   *
   * @param hashing takes short tasks that never wait
   */
  public Blocks(Coares coares, Waiter waiter, Executor hashing, long cacheBytes) {
    this.coares = coares;
    this.waiter = waiter;
    this.hashing = hashing;
    this.readAheadBytes = Math.min(READ_AHEAD_BYTES, cacheBytes / 4);
    this.reader = new BlockReader(coares.blocks(), waiter, cacheBytes);
    this.pageCache =
        new FetchCache<>(
            Math.max(LEAST_PAGE_CACHE_BYTES, cacheBytes / 16),
            page -> BYTES_PER_ENTRY * (1L + page.entries().size()),
            id -> coares.blocks().get(id).thenApply(IndexPage::decode));
  }

  public BlockSizes sizes() {
    return coares.knownView().get().blockSizes();
  }

  public BlockReader reader() {
    return reader;
  }

  public Pages pages() {
    return this::loadPage;
  }

  /** The state for one file's readers. */
  public ReadAhead readAhead() {
    return new ReadAhead(reader, new IndexReader(pages()), sizes().averageBytes(), readAheadBytes);
  }

  /** An empty set of uploads. */
  public Uploads uploads() {
    return new Uploads(this, waiter);
  }

  /** Holds every block that the entries name, all of which must be on the nodes. */
  public Uploads hold(List<? extends Entry> entries) throws IOException {
    Uploads held = uploads();
    boolean complete = false;
    try {
      held.hold(new BlockWalker(pages()).blocks(entries));
      complete = true;
      return held;
    } finally {
      if (!complete) {
        held.close();
      }
    }
  }

  /** Entries whose inline data has been moved into blocks, which are not stored yet. */
  public record Packed(List<Entry> entries, List<Bytes> blocks) {}

  public Packed pack(List<Entry> entries) {
    List<Bytes> made = new ArrayList<>();
    Packer packer =
        new Packer(
            BlockSizes.LIMIT_BYTES,
            block -> {
              made.add(block);
              return Extent.Stored.whole(BlockId.of(block), block.length());
            });
    return new Packed(packer.pack(List.of(entries)).get(0), made);
  }

  /** Stores blocks that something durable names already, so that they need no hold. */
  public CompletableFuture<?> storeNamed(List<Bytes> values) {
    BlockHold hold = newHold();
    return Futures.all(values.stream().map(value -> hold.put(BlockId.of(value), value)).toList())
        .whenComplete((stored, failure) -> hold.close());
  }

  /** Waits while too many bytes are on their way to the nodes. */
  public void awaitUploadRoom() throws IOException {
    window.awaitRoom(waiter);
  }

  BlockHold newHold() {
    return coares.blocks().newHold();
  }

  UploadWindow window() {
    return window;
  }

  Executor hashing() {
    return hashing;
  }

  void remember(BlockId id, IndexPage page) {
    pageCache.put(id, page);
  }

  private IndexPage loadPage(BlockId id) throws IOException {
    try {
      return waiter.await(pageCache.get(id));
    } catch (MalformedException e) {
      throw new IOException("index page " + id + " cannot be read: " + e.getMessage(), e);
    }
  }
}
