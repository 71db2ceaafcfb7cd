package org.coaresfs.namespace.past;

import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What a file held when a writer began to change it.
 *
 * @param entry its number in history
 * @param attributes the inode's at that moment
 * @param author the host of the save before, if that is known
 * @param displaced the beginning of the save that displaced it
 * @param genesis a genesis block; the namespace does not look inside
 */
public record KeptVersion(
    long entry,
    Attributes attributes,
    Guards guards,
    String author,
    Origin displaced,
    Bytes genesis) {
  public static final int MAX_GENESIS_BYTES = 256 << 10;

  public static KeptVersion read(Decoder in) {
    return new KeptVersion(
        in.natural(),
        Attributes.read(in),
        Guards.read(in),
        in.string(Origin.MAX_HOST_BYTES),
        Origin.read(in),
        in.bytes(MAX_GENESIS_BYTES));
  }

  public void write(Encoder out) {
    attributes.write(out.varint(entry));
    guards.write(out);
    displaced.write(out.string(author));
    out.bytes(genesis);
  }
}
