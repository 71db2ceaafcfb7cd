package org.coaresfs.protocol;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A replica or coded element, or a range of one, with the length of the value that it is from. */
public record Fragment(int valueLength, Bytes data) {
  public static Fragment read(Decoder in) {
    return new Fragment(in.count(Integer.MAX_VALUE), in.bytes(Integer.MAX_VALUE));
  }

  public void write(Encoder out) {
    out.varint(valueLength).bytes(data);
  }
}
