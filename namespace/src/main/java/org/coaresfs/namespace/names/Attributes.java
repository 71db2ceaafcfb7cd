package org.coaresfs.namespace.names;

import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What the namespace knows of an inode. A regular file's size is in its genesis block.
 *
 * @param links 0 once it is unlinked; it lives on until no mount has it open
 * @param size a symlink's length, or the number of a directory's entries
 * @param parent the directory that it was last given a name in; the root's is itself
 * @param version grows with every change, so that of two replies the newer is known
 * @param nameVersion grows by one whenever one of its names is added, moved or removed
 */
public record Attributes(
    InodeId id,
    FileType type,
    Access access,
    long links,
    long device,
    long size,
    Times times,
    InodeId parent,
    long version,
    long nameVersion,
    List<Bytes> xattrNames) {
  public boolean isDirectory() {
    return type == FileType.DIRECTORY;
  }

  public static Attributes read(Decoder in) {
    return new Attributes(
        InodeId.read(in),
        FileType.read(in),
        Access.read(in),
        in.natural(),
        in.varint(),
        in.natural(),
        Times.read(in),
        InodeId.read(in),
        in.natural(),
        in.natural(),
        in.list(Limits.XATTRS, names -> names.bytes(Limits.NAME_BYTES).compact()));
  }

  public void write(Encoder out) {
    id.write(out);
    type.write(out);
    access.write(out);
    times.write(out.varint(links).varint(device).varint(size));
    parent.write(out);
    out.varint(version).varint(nameVersion).list(xattrNames, (name, names) -> names.bytes(name));
  }
}
