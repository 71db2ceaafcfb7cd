package org.coaresfs.bench.file;

import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The value of a block's register. The hash is stored, so that no reader has to compute it. */
record Block(Piece piece, Optional<BlockName> next) {
  /** The genesis block of a file that nobody has written. */
  static final Block UNWRITTEN = new Block(Piece.EMPTY, Optional.empty());

  private static final int FORMAT = 1;
  private static final int MAX_HEADER_BYTES = 80;

  /** The block shares the value's array. */
  static Block decode(Bytes value) {
    return Decoder.decode(
        value,
        in -> {
          in.version("a linked block", FORMAT);
          Optional<BlockName> next = in.optional(BlockName::read);
          return new Block(new Piece(BlockId.read(in), in.bytes(Integer.MAX_VALUE)), next);
        });
  }

  Bytes encode() {
    Encoder out = new Encoder(MAX_HEADER_BYTES + piece.data().length());
    piece.hash().write(out.u8(FORMAT).optional(next, BlockName::write));
    return out.bytes(piece.data()).toBytes();
  }
}
