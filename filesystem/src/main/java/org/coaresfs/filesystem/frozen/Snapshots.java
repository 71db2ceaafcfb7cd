package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;

/** The directory of snapshots, each cut down to the mounted directory. Thread-safe. */
final class Snapshots implements Node {
  private record Identity(String name, long revision) {}

  private final Past past;
  private final long root;

  /** A slot is never given to another snapshot, since the kernel may still use its numbers. */
  private final Map<Integer, Identity> slots = new ConcurrentHashMap<>();

  Snapshots(Past past, long root) {
    this.past = past;
    this.root = root;
  }

  @Override
  public Stat stat() {
    return Node.madeUp(Numbers.SNAPSHOTS, Stat.DIRECTORY | 0555, 0, 0);
  }

  @Override
  public long parent() {
    return Numbers.TOP;
  }

  @Override
  public Optional<Node> child(Bytes name) throws IOException {
    Optional<SnapshotRecord> found =
        Bytes.utf8(name.toUtf8()).equals(name) ? past.snapshot(name.toUtf8()) : Optional.empty();
    return found.isEmpty() ? Optional.empty() : open(found.get(), root);
  }

  @Override
  public List<Listed> list(Bytes after, int limit) throws IOException {
    NavigableMap<Bytes, SnapshotRecord> byName = new TreeMap<>();
    past.snapshots().forEach(snapshot -> byName.put(Bytes.utf8(snapshot.name()), snapshot));
    List<Listed> listed = new ArrayList<>();
    for (Map.Entry<Bytes, SnapshotRecord> next : byName.tailMap(after, false).entrySet()) {
      if (listed.size() == limit) {
        break;
      }
      openUnlessDeleted(next.getValue())
          .ifPresent(node -> listed.add(new Listed(next.getKey(), () -> node)));
    }
    return listed;
  }

  /** The inode with a number that was given out earlier, unless its snapshot is gone. */
  Optional<Node> find(long number) throws IOException {
    Identity identity = slots.get(Numbers.slotOf(number));
    Optional<SnapshotRecord> snapshot = identity == null ? Optional.empty() : current(identity);
    return snapshot.isEmpty() ? Optional.empty() : open(snapshot.get(), Numbers.inodeOf(number));
  }

  private Optional<SnapshotRecord> current(Identity identity) throws IOException {
    return past.snapshot(identity.name()).filter(now -> now.revision() == identity.revision());
  }

  private Optional<Node> openUnlessDeleted(SnapshotRecord snapshot) throws IOException {
    try {
      return open(snapshot, root);
    } catch (IOException e) {
      if (current(new Identity(snapshot.name(), snapshot.revision())).isPresent()) {
        throw e;
      }
      return Optional.empty();
    }
  }

  private Optional<Node> open(SnapshotRecord snapshot, long inode) throws IOException {
    Optional<PastEntry> entry = past.open(snapshot, inode);
    if (entry.isEmpty()) {
      return Optional.empty();
    }
    int slot = slotOf(new Identity(snapshot.name(), snapshot.revision()));
    long above = entry.get().attributes().parent().value();
    return Optional.of(
        EntryNode.of(
            entry.get(),
            Numbers.inSlot(slot, inode),
            inode == root ? Numbers.SNAPSHOTS : Numbers.inSlot(slot, above),
            (parent, name, attributes) -> Numbers.inSlot(slot, attributes.id().value())));
  }

  /** It follows from the revision, so every mount gives the same numbers. */
  private int slotOf(Identity identity) throws ErrnoException {
    for (int tried = 0; tried < Numbers.LAST_SLOT; tried++) {
      int slot = 1 + (int) ((identity.revision() + tried) % Numbers.LAST_SLOT);
      if (slots.computeIfAbsent(slot, free -> identity).equals(identity)) {
        return slot;
      }
    }
    throw new ErrnoException(Errno.ENFILE);
  }
}
