package org.coaresfs.fragmentation.blocks;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/**
 * The blocks that one commit or draft needs: they are sent in the background, and held against
 * collection until this is closed. Its monitor guards the lists, and is not held while waiting.
 */
public final class Uploads implements AutoCloseable {
  private final Blocks blocks;
  private final Waiter waiter;

  /** The last of these takes new blocks. */
  private final List<BlockHold> holds = new ArrayList<>();

  /** Those that were not stored yet when somebody last looked. */
  private final List<Upload> unsent = new ArrayList<>();

  Uploads(Blocks blocks, Waiter waiter) {
    this.blocks = blocks;
    this.waiter = waiter;
  }

  /** Begins to hash and store a block, on another thread. */
  public Upload start(Bytes block) {
    return start(block, blocks.hashing());
  }

  /** Begins to store an index page, and gives its id. */
  public BlockId startPage(IndexPage page) {
    BlockId id = start(page.encode(), Runnable::run).id();
    blocks.remember(id, page);
    return id;
  }

  /** Begins to store the lists' inline data, and gives the lists as they then are. */
  public List<List<Entry>> pack(List<List<Entry>> lists) {
    int packBytes = blocks.sizes().averageBytes();
    return new Packer(packBytes, block -> start(block, Runnable::run).extent()).pack(lists);
  }

  /** Holds blocks that are on the nodes already. */
  public void hold(Collection<BlockId> ids) throws IOException {
    if (!ids.isEmpty()) {
      waiter.await(newestHold().add(ids));
    }
  }

  /** Waits until every block is stored. Those that had failed get another try. */
  public void awaitStored() throws IOException {
    awaitNeeded(upload -> true);
  }

  /**
   * The same for the data blocks that these entries name. Others may fail, which is why cutting off
   * writes that found the disks full succeeds.
   */
  public void awaitStored(List<Entry> entries) throws IOException {
    if (!unsent().isEmpty()) {
      Set<BlockId> named = dataBlocks(entries);
      awaitNeeded(upload -> named.contains(upload.id()));
    }
  }

  /** The bytes that stay in memory because the nodes would not take them. */
  public synchronized long failedBytes() {
    unsent.removeIf(Upload::isStored);
    long bytes = 0;
    for (Upload upload : unsent) {
      bytes += upload.hasFailed() ? upload.length() : 0;
    }
    return bytes;
  }

  /** The same bytes, but inline wherever their block may not be on the nodes yet. */
  public List<Entry> inlineUnsent(List<Entry> entries) {
    Map<BlockId, Bytes> values = new HashMap<>();
    for (Upload upload : unsent()) {
      upload.unsentValue().ifPresent(value -> values.put(upload.id(), value));
    }
    if (values.isEmpty()) {
      return entries;
    }
    List<Entry> readable = new ArrayList<>(entries);
    for (int i = 0; i < readable.size(); i++) {
      if (readable.get(i) instanceof Extent.Stored stored && values.containsKey(stored.block())) {
        Bytes block = values.get(stored.block());
        readable.set(i, new Extent.Inline(block.slice(stored.offset(), (int) stored.length())));
      }
    }
    return readable;
  }

  /** Gives up the data blocks that these entries do not name. */
  public synchronized void abandonAllBut(List<Entry> entries) {
    if (holds.isEmpty()) {
      return;
    }
    Set<BlockId> named = dataBlocks(entries);
    unsent.stream().filter(upload -> !named.contains(upload.id())).forEach(Upload::abandon);
    unsent.removeIf(upload -> !named.contains(upload.id()));
    for (BlockHold hold : holds) {
      hold.remove(hold.ids().stream().filter(id -> !named.contains(id)).toList());
    }
  }

  /** Takes over all that the other has, and leaves it empty. Nobody else may be using that one. */
  public void absorb(Uploads other) {
    List<BlockHold> takenHolds;
    List<Upload> takenUploads;
    synchronized (other) {
      takenHolds = other.holds();
      takenUploads = other.unsent();
      other.holds.clear();
      other.unsent.clear();
    }
    synchronized (this) {
      holds.addAll(takenHolds);
      unsent.addAll(takenUploads);
    }
  }

  /** What a commit that names these blocks must be given. */
  public synchronized List<BlockHold> holds() {
    return List.copyOf(holds);
  }

  /** Lets go of every block. */
  @Override
  public synchronized void close() {
    unsent.forEach(Upload::abandon);
    unsent.clear();
    holds.forEach(BlockHold::close);
    holds.clear();
  }

  private void awaitNeeded(Predicate<Upload> needed) throws IOException {
    List<Upload> awaited = unsent();
    for (Upload upload : awaited) {
      if (upload.hasFailed() && needed.test(upload)) {
        upload.send(Runnable::run);
      }
    }
    for (Upload upload : awaited) {
      if (needed.test(upload)) {
        waiter.await(upload.outcome());
      } else if (waiter.await(upload.outcome().handle((done, failure) -> failure != null))) {
        upload.withdraw();
      }
    }
  }

  private static Set<BlockId> dataBlocks(List<Entry> entries) {
    Set<BlockId> named = new HashSet<>();
    for (Entry entry : entries) {
      if (entry instanceof Extent.Stored stored) {
        named.add(stored.block());
      }
    }
    return named;
  }

  private Upload start(Bytes block, Executor executor) {
    Upload upload = new Upload(block, newestHold(), blocks.window());
    synchronized (this) {
      unsent.add(upload);
    }
    upload.send(executor);
    return upload;
  }

  private synchronized List<Upload> unsent() {
    unsent.removeIf(Upload::isStored);
    return List.copyOf(unsent);
  }

  private synchronized BlockHold newestHold() {
    if (holds.isEmpty()) {
      holds.add(blocks.newHold());
    }
    return holds.get(holds.size() - 1);
  }
}
