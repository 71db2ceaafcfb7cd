package org.coaresfs.protocol;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The key of a write-once block: the SHA-256 of its value. Ids sort as their bytes do. */
public record BlockId(long word0, long word1, long word2, long word3)
    implements Comparable<BlockId> {
  public static final int BYTES = 32;

  /** Hashes a value. */
  public static BlockId of(Bytes value) {
    try {
      MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
      sha256.update(value.array(), value.offset(), value.length());
      return fromBytes(Bytes.wrap(sha256.digest()));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this Java runtime lacks SHA-256", e);
    }
  }

  /** Reads what {@link #toBytes} gave. */
  public static BlockId fromBytes(Bytes hash) {
    return Decoder.decode(hash, BlockId::read);
  }

  public Bytes toBytes() {
    return Bytes.wrap(
        ByteBuffer.allocate(BYTES)
            .putLong(word0)
            .putLong(word1)
            .putLong(word2)
            .putLong(word3)
            .array());
  }

  public static BlockId read(Decoder in) {
    return new BlockId(in.fixed64(), in.fixed64(), in.fixed64(), in.fixed64());
  }

  public void write(Encoder out) {
    out.fixed64(word0).fixed64(word1).fixed64(word2).fixed64(word3);
  }

  @Override
  public int compareTo(BlockId other) {
    int order = Long.compareUnsigned(word0, other.word0);
    order = order != 0 ? order : Long.compareUnsigned(word1, other.word1);
    order = order != 0 ? order : Long.compareUnsigned(word2, other.word2);
    return order != 0 ? order : Long.compareUnsigned(word3, other.word3);
  }

  @Override
  public String toString() {
    return toBytes().toHex();
  }
}
