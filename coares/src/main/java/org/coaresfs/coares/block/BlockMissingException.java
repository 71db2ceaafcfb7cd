package org.coaresfs.coares.block;

import java.io.IOException;
import org.coaresfs.protocol.BlockId;

/** The nodes do not have a block: it was collected, or too many of its copies are lost. */
public final class BlockMissingException extends IOException {
  private final transient BlockId block;

  public BlockMissingException(BlockId block) {
    super("block " + block + " is not on the nodes");
    this.block = block;
  }

  public BlockId block() {
    return block;
  }
}
