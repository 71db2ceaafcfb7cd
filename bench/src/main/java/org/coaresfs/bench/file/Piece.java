package org.coaresfs.bench.file;

import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/** A block's data, with the hash by which block matching knows it. */
record Piece(BlockId hash, Bytes data) {
  /** The data of the genesis block, and of a deleted one. */
  static final Piece EMPTY = of(Bytes.EMPTY);

  static Piece of(Bytes data) {
    return new Piece(BlockId.of(data), data);
  }
}
