package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** An inode's number, which is never used again. */
public record InodeId(long value) {
  public static final InodeId ROOT = new InodeId(1);

  /** Stands for the absence of an inode. */
  public static final InodeId NONE = new InodeId(0);

  public static InodeId read(Decoder in) {
    return new InodeId(in.natural());
  }

  public void write(Encoder out) {
    out.varint(value);
  }

  @Override
  public String toString() {
    return "inode " + value;
  }
}
