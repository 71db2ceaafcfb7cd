package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.state.FrozenNamespace;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;

/** One snapshot's trees. It has no state of its own. */
final class StoredSnapshot implements FrozenNamespace.Rows {
  private interface Reading<T> {
    T run() throws IOException;
  }

  private final String name;
  private final ContentStore contents;
  private final SnapshotRoot root;

  StoredSnapshot(SnapshotRecord snapshot, ContentStore contents) throws IOException {
    this.name = snapshot.name();
    this.contents = contents;
    this.root = checked(name, () -> SnapshotRoot.decode(snapshot.root()));
  }

  Optional<PastEntry> entry(InodeId inode) throws IOException {
    return checked(name, () -> names().attributes(inode)).map(found -> new Found(this, found));
  }

  @Override
  public Optional<Bytes> get(Bytes key) throws IOException {
    return checked(name, () -> root.names(this::read).get(key));
  }

  @Override
  public List<FrozenRow> scan(Bytes from, Bytes to, int limit) throws IOException {
    return checked(name, () -> root.names(this::read).scan(from, to, limit)).stream()
        .map(row -> new FrozenRow(row.key(), row.value()))
        .toList();
  }

  private FrozenNamespace names() {
    return new FrozenNamespace(this);
  }

  private PastEntry named(InodeId inode) throws IOException {
    return entry(inode).orElseThrow(() -> lacks(inode));
  }

  private IOException lacks(InodeId inode) {
    return new IOException("snapshot '" + name + "' lacks part of " + inode);
  }

  private Bytes read(Extent.Stored part) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(part.length()));
    contents.read(List.of(part), 0, bytes);
    return Bytes.wrap(bytes.array());
  }

  private static <T> T checked(String name, Reading<T> reading) throws IOException {
    try {
      return reading.run();
    } catch (MalformedException e) {
      throw new IOException("snapshot '" + name + "' cannot be read: " + e.getMessage(), e);
    }
  }

  private record Found(StoredSnapshot snapshot, Attributes attributes) implements PastEntry {
    @Override
    public Optional<PastEntry> child(Bytes name) throws IOException {
      Optional<InodeId> inode = snapshot.names().lookup(new Place(attributes.id(), name));
      return inode.isPresent() ? Optional.of(snapshot.named(inode.get())) : Optional.empty();
    }

    @Override
    public List<Child> list(Bytes after, int limit) throws IOException {
      List<Child> children = new ArrayList<>();
      for (FrozenNamespace.Entry entry : snapshot.names().list(attributes.id(), after, limit)) {
        children.add(new Child(entry.name().compact(), snapshot.named(entry.inode())));
      }
      return children;
    }

    @Override
    public Bytes readLink() throws IOException {
      return snapshot
          .names()
          .target(attributes.id())
          .orElseThrow(() -> new ErrnoException(Errno.EINVAL));
    }

    @Override
    public Bytes xattr(Bytes name) throws IOException {
      return snapshot
          .names()
          .xattr(attributes.id(), name)
          .orElseThrow(() -> new ErrnoException(Errno.ENODATA));
    }

    @Override
    public FileVersion content() throws IOException {
      Bytes key = SnapshotRoot.contentKey(attributes.id().value());
      Optional<Bytes> genesis =
          checked(snapshot.name, () -> snapshot.root.contents(snapshot::read).get(key));
      return snapshot.contents.version(genesis.map(Bytes::compact).orElse(Bytes.EMPTY));
    }
  }
}
