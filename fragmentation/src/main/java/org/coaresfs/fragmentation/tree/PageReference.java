package org.coaresfs.fragmentation.tree;

import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Where a page is, and what it must hold.
 *
 * @param height 0 for a leaf
 * @param lastKey the highest key in or below the page
 */
public record PageReference(int height, Bytes lastKey, Extent.Stored place, Bytes digest) {
  static final int DIGEST_BYTES = 20;
  static final int MAX_HEIGHT = 63;

  static Bytes digestOf(Bytes page) {
    return BlockId.of(page).toBytes().slice(0, DIGEST_BYTES);
  }

  static PageReference read(Decoder in) {
    return new PageReference(
        in.count(MAX_HEIGHT),
        in.bytes(RowTree.MAX_KEY_BYTES),
        new Extent.Stored(
            BlockId.read(in),
            in.count(BlockSizes.LIMIT_BYTES),
            in.count(BlockSizes.LIMIT_BYTES),
            in.natural()),
        in.raw(DIGEST_BYTES));
  }

  void write(Encoder out) {
    place.block().write(out.varint(height).bytes(lastKey));
    out.varint(place.blockBytes()).varint(place.offset()).varint(place.length()).raw(digest);
  }
}
