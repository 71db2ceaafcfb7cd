package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;

/** Reads the rows that a snapshot has of the namespace. It has no state of its own. */
public final class FrozenNamespace {
  /** Where they are stored. */
  public interface Rows {
    Optional<Bytes> get(Bytes key) throws IOException;

    /** The first {@code limit} rows with {@code from <= key < to}, ascending. */
    List<FrozenRow> scan(Bytes from, Bytes to, int limit) throws IOException;
  }

  /** An entry of a directory. */
  public record Entry(Bytes name, InodeId inode) {}

  private final Rows rows;

  public FrozenNamespace(Rows rows) {
    this.rows = rows;
  }

  /** The inode, if this is the row of a regular file that has a name. */
  public static OptionalLong regularFile(FrozenRow row) {
    if (Table.INODES.has(row.key())) {
      Inode inode = Decoder.decode(row.value(), Inode::read);
      if (inode.type == FileType.REGULAR && inode.links > 0) {
        return OptionalLong.of(inode.id.value());
      }
    }
    return OptionalLong.empty();
  }

  /** Empty unless the inode had a name. */
  public Optional<Attributes> attributes(InodeId inode) throws IOException {
    return rows.get(Table.INODES.key(inode.value()))
        .map(row -> Decoder.decode(row, Inode::read).attributes())
        .filter(attributes -> attributes.links() > 0);
  }

  public Optional<InodeId> lookup(Place place) throws IOException {
    return rows.get(Table.NAMES.key(place.directory().value(), place.name()))
        .map(FrozenNamespace::inodeOf);
  }

  /** The next entries by name. */
  public List<Entry> list(InodeId directory, Bytes after, int limit) throws IOException {
    Bytes from = Table.successor(Table.NAMES.key(directory.value(), after));
    return rows.scan(from, Table.NAMES.key(directory.value() + 1), limit).stream()
        .map(row -> new Entry(Table.name(row.key()), inodeOf(row.value())))
        .toList();
  }

  public Optional<Bytes> target(InodeId symlink) throws IOException {
    return rows.get(Table.SYMLINKS.key(symlink.value()));
  }

  public Optional<Bytes> xattr(InodeId inode, Bytes name) throws IOException {
    return rows.get(Table.XATTRS.key(inode.value(), name));
  }

  private static InodeId inodeOf(Bytes nameRow) {
    return Decoder.decode(nameRow, Tree.Entry::read).inode();
  }
}
