package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.fragmentation.index.BlockWalker;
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
  private final BlockWalker walker;
  private final Set<BlockId> entered = new HashSet<>();

  Marker(Marks marks, WriteOnceBlocks blocks, Waiter waiter) {
    this.marks = marks;
    this.walker = new BlockWalker(id -> IndexPage.decode(waiter.await(blocks.get(id))));
  }

  void mark(Snapshots.File file) throws IOException {
    try {
      for (Bytes version : file.versions()) {
        walker.walk(version, this);
      }
    } catch (BlockMissingException | MalformedException e) {
      throw CollectionException.blocked(
          "the index of inode %d cannot be read (%s); run 'repair', or delete that file"
              .formatted(file.inode(), e.getMessage()),
          e);
    }
  }

  @Override
  public void block(BlockId id) {
    marks.add(id);
  }

  @Override
  public boolean enter(BlockId page) {
    if (entered.size() == REMEMBERED_PAGES) {
      entered.clear();
    }
    return entered.add(page);
  }
}
