package org.coaresfs.node.store;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The index entry of a fragment. A damaged one is kept until it is mended or deleted. */
record StoredFragment(Location at, int valueLength, long stamp, boolean damaged) {
  StoredFragment stamped(long epoch) {
    return new StoredFragment(at, valueLength, epoch, damaged);
  }

  StoredFragment withDamage(boolean isDamaged) {
    return new StoredFragment(at, valueLength, stamp, isDamaged);
  }

  static StoredFragment decode(byte[] value) {
    return Decoder.decode(
        Bytes.wrap(value),
        in ->
            new StoredFragment(
                new Location(in.natural(), in.natural(), in.count(Integer.MAX_VALUE)),
                in.count(Integer.MAX_VALUE),
                in.natural(),
                in.bool()));
  }

  byte[] encode() {
    return new Encoder()
        .varint(at.segment())
        .varint(at.offset())
        .varint(at.length())
        .varint(valueLength)
        .varint(stamp)
        .bool(damaged)
        .toArray();
  }
}
