package org.coaresfs.namespace.state;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** An inode's row while a transaction works on it. */
final class Inode {
  final InodeId id;
  final FileType type;
  final long device;
  final List<Bytes> xattrNames;
  Access access;
  long links;
  long size;
  Times times;
  InodeId parent;
  long version;
  long nameVersion;

  /** The cookie of its newest name, in {@link #parent}; 0 once that name is gone. */
  long cookie;

  /** The cookie that a directory gives its next entry. */
  long nextCookie = Listing.FIRST_COOKIE;

  Inode(Attributes attributes) {
    id = attributes.id();
    type = attributes.type();
    device = attributes.device();
    xattrNames = new ArrayList<>(attributes.xattrNames());
    access = attributes.access();
    links = attributes.links();
    size = attributes.size();
    times = attributes.times();
    parent = attributes.parent();
    version = attributes.version();
    nameVersion = attributes.nameVersion();
  }

  boolean isDirectory() {
    return type == FileType.DIRECTORY;
  }

  Attributes attributes() {
    return new Attributes(
        id,
        type,
        access,
        links,
        device,
        size,
        times,
        parent,
        version,
        nameVersion,
        List.copyOf(xattrNames));
  }

  static Inode read(Decoder in) {
    Inode inode = new Inode(Attributes.read(in));
    inode.cookie = in.natural();
    inode.nextCookie = in.natural();
    return inode;
  }

  void write(Encoder out) {
    attributes().write(out);
    out.varint(cookie).varint(nextCookie);
  }
}
