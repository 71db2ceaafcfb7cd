package org.coaresfs.protocol;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The sizes between which a volume's files are cut. Every writer must cut alike to share blocks.
 */
public record BlockSizes(int minBytes, int averageBytes, int maxBytes) {
  /** No write-once block is larger. */
  public static final int LIMIT_BYTES = 4 << 20;

  public static final BlockSizes DEFAULT = new BlockSizes(128 << 10, 256 << 10, 1 << 20);

  public BlockSizes {
    if (minBytes < 1
        || minBytes > averageBytes
        || averageBytes > maxBytes
        || maxBytes > LIMIT_BYTES) {
      throw new IllegalArgumentException(
          "block sizes %d, %d, %d are impossible; use 1 <= min <= average <= max <= 4M"
              .formatted(minBytes, averageBytes, maxBytes));
    }
  }

  static BlockSizes read(Decoder in) {
    return new BlockSizes(in.count(LIMIT_BYTES), in.count(LIMIT_BYTES), in.count(LIMIT_BYTES));
  }

  void write(Encoder out) {
    out.varint(minBytes).varint(averageBytes).varint(maxBytes);
  }
}
