package org.coaresfs.cli.info;

import org.coaresfs.coares.block.Copy;
import org.coaresfs.filesystem.inspect.FileMap;

/** Counts pieces that are in blocks, and those whose block is not on all of its nodes. */
record Tally(long blocks, long belowRedundancy) {
  static final Tally NONE = new Tally(0, 0);

  Tally plus(FileMap.Piece piece) {
    if (piece.block().isEmpty()) {
      return this;
    }
    boolean complete =
        piece.block().get().copies().stream().allMatch(copy -> copy.state() == Copy.State.HELD);
    return new Tally(blocks + 1, belowRedundancy + (complete ? 0 : 1));
  }
}
