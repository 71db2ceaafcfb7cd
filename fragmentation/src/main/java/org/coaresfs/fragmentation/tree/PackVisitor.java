package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import org.coaresfs.protocol.BlockId;

/** Hears of the blocks that hold a snapshot's pages, of each possibly more than once. */
@FunctionalInterface
public interface PackVisitor {
  void pack(BlockId id, int blockBytes) throws IOException;
}
