package org.coaresfs.protocol;

import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The name of a strict or coverable register. */
public record RegisterKey(Bytes bytes) {
  public static final int MAX_BYTES = 64;

  public RegisterKey {
    if (bytes.isEmpty() || bytes.length() > MAX_BYTES) {
      throw new IllegalArgumentException("a register key has 1 to " + MAX_BYTES + " bytes");
    }
    bytes = bytes.compact();
  }

  /** The key of a number, such as an inode's. Keys sort as their numbers do. */
  public static RegisterKey of(long number) {
    return new RegisterKey(Bytes.wrap(ByteBuffer.allocate(Long.BYTES).putLong(number).array()));
  }

  /** The number that {@link #of} was given, if the key has that form. */
  public OptionalLong number() {
    return bytes.length() == Long.BYTES
        ? OptionalLong.of(bytes.asBuffer().getLong())
        : OptionalLong.empty();
  }

  public static RegisterKey read(Decoder in) {
    return new RegisterKey(in.bytes(MAX_BYTES));
  }

  public void write(Encoder out) {
    out.bytes(bytes);
  }

  @Override
  public String toString() {
    return bytes.toHex();
  }
}
