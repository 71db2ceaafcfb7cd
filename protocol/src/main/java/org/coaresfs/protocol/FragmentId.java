package org.coaresfs.protocol;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What one node holds of a block. A replica is fragment 0 with {@code k = 1}. A fragment's bytes
 * depend on nothing else, so it serves every configuration that places it on that node.
 */
public record FragmentId(BlockId block, int k, int index) implements Comparable<FragmentId> {
  /** The size when written, which sorts as the ids do. */
  public static final int BYTES = BlockId.BYTES + 2;

  public FragmentId {
    if (k < 1 || k > Scheme.MAX_WIDTH || index < 0 || index >= (k == 1 ? 1 : Scheme.MAX_WIDTH)) {
      throw new IllegalArgumentException("there is no fragment " + index + " with k = " + k);
    }
  }

  /** What the node at a position of the block's group holds. */
  public static FragmentId of(BlockId block, Scheme scheme, int position) {
    return new FragmentId(block, scheme.k(), scheme.isReplicated() ? 0 : position);
  }

  public static FragmentId read(Decoder in) {
    return new FragmentId(BlockId.read(in), in.u8(), in.u8());
  }

  public void write(Encoder out) {
    block.write(out);
    out.u8(k).u8(index);
  }

  @Override
  public int compareTo(FragmentId other) {
    int order = block.compareTo(other.block);
    order = order != 0 ? order : Integer.compare(k, other.k);
    return order != 0 ? order : Integer.compare(index, other.index);
  }
}
