package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What to create. In a setgid directory it gets that directory's group, and a directory the bit
 * too.
 *
 * @param device the number of a device node
 * @param target where a symlink points
 */
public record NewInode(FileType type, Access access, long device, Bytes target) {
  public static NewInode of(FileType type, Access access) {
    return new NewInode(type, access, 0, Bytes.EMPTY);
  }

  public static NewInode read(Decoder in) {
    return new NewInode(
        FileType.read(in), Access.read(in), in.varint(), in.bytes(Limits.SYMLINK_BYTES));
  }

  public void write(Encoder out) {
    type.write(out);
    access.write(out);
    out.varint(device).bytes(target);
  }
}
