package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** Reads inodes and names within one transaction, in which each inode is one object. */
final class Tree {
  /** What a name stands for. */
  record Entry(InodeId inode, long cookie, Beginning beginning) {
    static Entry read(Decoder in) {
      return new Entry(
          InodeId.read(in),
          in.natural(),
          in.remaining() == 0
              ? new Beginning(Origin.UNKNOWN, 0)
              : new Beginning(Origin.read(in), in.natural()));
    }
  }

  /** When and where a name was given, and the number that history's next entry then had. */
  record Beginning(Origin origin, long entry) {
    void write(Encoder out) {
      origin.write(out);
      out.varint(entry);
    }
  }

  private final Transaction transaction;
  private final Map<InodeId, Inode> loaded = new HashMap<>();

  Tree(Transaction transaction) {
    this.transaction = transaction;
  }

  Optional<Inode> find(InodeId id) throws IOException {
    Inode inode = loaded.get(id);
    if (inode != null) {
      return Optional.of(inode);
    }
    Optional<Inode> stored = transaction.get(Table.INODES.key(id.value()), Inode::read);
    stored.ifPresent(found -> loaded.put(id, found));
    return stored;
  }

  Inode inode(InodeId id) throws IOException {
    return find(id).orElseThrow(() -> new ErrnoException(Errno.ESTALE));
  }

  /** A directory that has not been removed. */
  Inode directory(InodeId id) throws IOException {
    Inode directory = find(id).orElseThrow(() -> new ErrnoException(Errno.ENOENT));
    if (!directory.isDirectory()) {
      throw new ErrnoException(Errno.ENOTDIR);
    } else if (directory.links == 0) {
      throw new ErrnoException(Errno.ENOENT);
    }
    return directory;
  }

  Optional<Entry> entry(Place place) throws IOException {
    Limits.checkName(place.name());
    return transaction.get(Table.NAMES.key(place.directory().value(), place.name()), Entry::read);
  }

  Entry existing(Place place) throws IOException {
    Optional<Entry> entry = entry(place);
    if (entry.isEmpty()) {
      directory(place.directory());
      throw new ErrnoException(Errno.ENOENT);
    }
    return entry.get();
  }

  Tenure tenure(Bytes name, Entry entry, Optional<Tenure.End> end) throws IOException {
    Beginning beginning = entry.beginning();
    return new Tenure(
        name, inode(entry.inode()).attributes(), beginning.origin(), beginning.entry(), end);
  }

  /** One of the inode's names, if it has any. */
  Optional<Place> nameOf(InodeId id) throws IOException {
    Optional<Inode> inode = find(id);
    if (inode.isPresent() && inode.get().cookie != 0) {
      return placeAt(inode.get().parent, inode.get().cookie);
    }
    List<Store.Row> aliases =
        transaction.scan(Table.ALIASES.key(id.value(), 0), Table.ALIASES.key(id.value(), -1), 1);
    if (aliases.isEmpty()) {
      return Optional.empty();
    }
    Bytes key = aliases.get(0).key();
    return placeAt(new InodeId(Table.second(key)), Table.third(key));
  }

  private Optional<Place> placeAt(InodeId directory, long cookie) throws IOException {
    return transaction.get(
        Table.COOKIES.key(directory.value(), cookie),
        in -> {
          InodeId.read(in);
          return new Place(directory, in.bytes(Limits.NAME_BYTES));
        });
  }

  /** Whether the directory is the ancestor itself, or lies beneath it. */
  boolean isWithin(Inode directory, Inode ancestor) throws IOException {
    Inode at = directory;
    while (!at.id.equals(ancestor.id) && !at.id.equals(InodeId.ROOT)) {
      at = inode(at.parent);
    }
    return at.id.equals(ancestor.id);
  }
}
