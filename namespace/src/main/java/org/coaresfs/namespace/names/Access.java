package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Who owns an inode, and who may do what with it.
 *
 * @param mode the twelve permission bits
 */
public record Access(int mode, int uid, int gid) {
  public static final int SETGID = 02000;
  public static final int MODE_BITS = 07777;

  /** Drops the type bits, if the mode is a whole {@code st_mode}. */
  public Access {
    mode &= MODE_BITS;
  }

  public static Access read(Decoder in) {
    return new Access(in.count(MODE_BITS), in.fixed32(), in.fixed32());
  }

  public void write(Encoder out) {
    out.varint(mode).fixed32(uid).fixed32(gid);
  }
}
