package org.coaresfs.node.store;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** How many fragments a node stores, their bytes, and how many of them are known to be damaged. */
public record BlockTotals(long fragments, long bytes, long damaged) {
  static final BlockTotals NONE = new BlockTotals(0, 0, 0);

  BlockTotals plus(int sign, StoredFragment fragment) {
    return new BlockTotals(
        fragments + sign,
        bytes + (long) sign * fragment.at().length(),
        damaged + (fragment.damaged() ? sign : 0));
  }

  public static BlockTotals read(Decoder in) {
    return new BlockTotals(in.natural(), in.natural(), in.natural());
  }

  public void write(Encoder out) {
    out.varint(fragments).varint(bytes).varint(damaged);
  }
}
