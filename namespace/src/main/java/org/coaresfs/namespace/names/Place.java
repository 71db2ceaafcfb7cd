package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A name in a directory. Names are bytes: nothing decodes or folds them. */
public record Place(InodeId directory, Bytes name) {
  public static Place read(Decoder in) {
    return new Place(InodeId.read(in), in.bytes(Limits.NAME_BYTES));
  }

  public void write(Encoder out) {
    out.varint(directory.value()).bytes(name);
  }
}
