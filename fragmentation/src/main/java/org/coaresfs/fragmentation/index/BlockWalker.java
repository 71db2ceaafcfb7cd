package org.coaresfs.fragmentation.index;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Lists the blocks that a version of a file names. Where the genesis block names part of a page, it
 * names that page and only those of its descendants that lie in the part.
 */
public final class BlockWalker {
  /** Hears of each block, possibly more than once. */
  public interface Visitor {
    /** An index page or a data block is named. */
    void block(BlockId id) throws IOException;

    /** Stands in for {@link #block} where it is a data block. */
    default void data(Extent.Stored extent) throws IOException {
      block(extent.block());
    }

    /**
     * Asked before everything below a page is listed.
     *
     * @return false to skip that, because an earlier call for this page answered true
     */
    default boolean enter(BlockId page) {
      return true;
    }
  }

  private final Pages pages;

  public BlockWalker(Pages pages) {
    this.pages = pages;
  }

  /** Walks the version that a register's value holds. */
  public void walk(Bytes genesisValue, Visitor visitor) throws IOException {
    walk(GenesisBlock.decode(genesisValue).root(), visitor);
  }

  /** Walks some entries. A page is reported before it is loaded. */
  public void walk(List<? extends Entry> entries, Visitor visitor) throws IOException {
    for (Entry entry : entries) {
      if (entry instanceof Extent.Stored stored) {
        visitor.data(stored);
      } else if (entry instanceof Subtree tree) {
        visitor.block(tree.page());
        if (!tree.isWhole() || visitor.enter(tree.page())) {
          walk(tree.children(pages), visitor);
        }
      }
    }
  }

  /** Every block that the entries name, in the order found. */
  public Set<BlockId> blocks(List<? extends Entry> entries) throws IOException {
    Set<BlockId> found = new LinkedHashSet<>();
    walk(entries, found::add);
    return found;
  }
}
