package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Waiter;

/** Marks what versions of files name, reading their index pages. Owned by one thread. */
final class Marker implements BlockWalker.Visitor {
  /** Pages that are shared beyond this many are merely walked again. */
  private static final int REMEMBERED_PAGES = 1 << 16;

  private final Marks marks;
  private final Tally tally;
  private final Tally.Keeper keeper;
  private final BlockWalker walker;
  private final Set<BlockId> entered = new HashSet<>();

  Marker(Marks marks, Tally tally, Tally.Keeper keeper, WriteOnceBlocks blocks, Waiter waiter) {
    this.marks = marks;
    this.tally = tally;
    this.keeper = keeper;
    this.walker =
        new BlockWalker(
            id -> {
              Bytes page = waiter.await(blocks.get(id));
              tally.add(id, page.length(), keeper);
              return IndexPage.decode(page);
            });
  }

  void mark(Snapshots.File file) throws IOException {
    try {
      for (Bytes version : file.versions()) {
        mark(version);
      }
    } catch (BlockMissingException | MalformedException e) {
      throw CollectionException.blocked(
          "the index of inode %d cannot be read (%s); run 'repair', or delete that file"
              .formatted(file.inode(), e.getMessage()),
          e);
    }
  }

  void mark(Bytes genesis) throws IOException {
    walker.walk(genesis, this);
  }

  void mark(BlockId id, int bytes) {
    marks.add(id);
    tally.add(id, bytes, keeper);
  }

  @Override
  public void block(BlockId id) {
    marks.add(id);
  }

  @Override
  public void data(Extent.Stored extent) {
    mark(extent.block(), extent.blockBytes());
  }

  @Override
  public boolean enter(BlockId page) {
    if (entered.size() == REMEMBERED_PAGES) {
      entered.clear();
    }
    return entered.add(page);
  }
}
