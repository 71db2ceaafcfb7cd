package org.coaresfs.namespace.past;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A row of the namespace as it was at a cut. */
public record FrozenRow(Bytes key, Bytes value) {
  public static final int MAX_KEY_BYTES = 512;
  private static final int MAX_VALUE_BYTES = 128 << 10;

  public static FrozenRow read(Decoder in) {
    return new FrozenRow(in.bytes(MAX_KEY_BYTES), in.bytes(MAX_VALUE_BYTES));
  }

  public void write(Encoder out) {
    out.bytes(key).bytes(value);
  }
}
