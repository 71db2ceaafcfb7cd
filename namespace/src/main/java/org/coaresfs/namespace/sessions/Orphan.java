package org.coaresfs.namespace.sessions;

import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * An inode without names that is not reclaimed yet. They are ordered by index, then by inode.
 *
 * @param index at which it was unlinked, or last found open
 */
public record Orphan(long index, InodeId inode) {
  public static Orphan read(Decoder in) {
    return new Orphan(in.natural(), InodeId.read(in));
  }

  public void write(Encoder out) {
    inode.write(out.varint(index));
  }
}
