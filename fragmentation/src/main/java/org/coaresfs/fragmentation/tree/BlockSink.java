package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/** Where packs of pages go. */
@FunctionalInterface
public interface BlockSink {
  /** Takes a block, which need not be stored yet when this returns. */
  void write(BlockId id, Bytes value) throws IOException;
}
