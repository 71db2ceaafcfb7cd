package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/** The steps that changes to the tree are made of. They keep links, times and versions right. */
final class Edit {
  private final Transaction transaction;
  private final Chronicle chronicle;
  private final Instant now;
  private final Map<InodeId, Inode> touched = new LinkedHashMap<>();
  private final Set<InodeId> renamed = new HashSet<>();

  Edit(Transaction transaction, Chronicle chronicle) {
    this.transaction = transaction;
    this.chronicle = chronicle;
    this.now = chronicle.now();
  }

  /** A new inode, with no name yet. */
  Inode create(NewInode wanted, Access access) throws IOException {
    Counters counters = transaction.counters();
    InodeId id = new InodeId(++counters.lastInode);
    counters.inodes++;
    long links = wanted.type() == FileType.DIRECTORY ? 2 : 1;
    Inode inode =
        new Inode(
            new Attributes(
                id,
                wanted.type(),
                access,
                links,
                wanted.device(),
                0,
                Times.all(now),
                id,
                0,
                0,
                List.of()));
    if (inode.type == FileType.SYMLINK) {
      inode.size = wanted.target().length();
      transaction.put(Table.SYMLINKS.key(id.value()), wanted.target());
    }
    touch(inode);
    return inode;
  }

  /** Moves the inode's change time, and has it saved. */
  void touch(Inode inode) throws IOException {
    inode.times = new Times(inode.times.accessed(), inode.times.modified(), now);
    inode.version = transaction.counters().index;
    touched.put(inode.id, inode);
  }

  /** Enters a name at the end of the directory's order. */
  void attach(Inode directory, Bytes name, Inode inode) throws IOException {
    attach(directory, name, directory.nextCookie++, inode);
  }

  /** Enters a name where one that has just been detached stood. */
  void attach(Inode directory, Bytes name, long cookie, Inode inode) throws IOException {
    Encoder entry = new Encoder().varint(inode.id.value()).varint(cookie);
    chronicle.beginning().ifPresent(beginning -> beginning.write(entry));
    transaction.put(Table.NAMES.key(directory.id.value(), name), entry.toBytes());
    transaction.put(
        Table.COOKIES.key(directory.id.value(), cookie),
        out -> out.varint(inode.id.value()).bytes(name));
    if (inode.cookie != 0) {
      transaction.put(
          Table.ALIASES.key(inode.id.value(), inode.parent.value(), inode.cookie), Bytes.EMPTY);
    }
    inode.parent = directory.id;
    inode.cookie = cookie;
    renamed(directory, inode, 1);
  }

  void detach(Inode directory, Bytes name, long cookie, Inode inode) throws IOException {
    transaction.delete(Table.NAMES.key(directory.id.value(), name));
    transaction.delete(Table.COOKIES.key(directory.id.value(), cookie));
    if (inode.parent.equals(directory.id) && inode.cookie == cookie) {
      inode.cookie = 0;
    } else {
      transaction.delete(Table.ALIASES.key(inode.id.value(), directory.id.value(), cookie));
    }
    renamed(directory, inode, -1);
  }

  /** Counts off a name that is gone for good. An inode without names waits to be reclaimed. */
  void dropLink(Inode inode) throws IOException {
    inode.links = inode.isDirectory() ? 0 : inode.links - 1;
    if (inode.links == 0) {
      transaction.counters().orphans++;
      transaction.put(
          Table.ORPHANS.key(transaction.counters().index, inode.id.value()), Bytes.EMPTY);
    }
  }

  private void renamed(Inode directory, Inode inode, int entries) throws IOException {
    directory.size += entries;
    directory.links += inode.isDirectory() ? entries : 0;
    directory.times = new Times(directory.times.accessed(), now, now);
    inode.nameVersion += renamed.add(inode.id) ? 1 : 0;
    touch(directory);
    touch(inode);
  }

  /** Saves every inode that was touched. */
  Change finish(Inode subject, boolean created) {
    touched
        .values()
        .forEach(inode -> transaction.put(Table.INODES.key(inode.id.value()), inode::write));
    List<Attributes> others =
        touched.values().stream()
            .filter(inode -> !inode.id.equals(subject.id))
            .map(Inode::attributes)
            .toList();
    return new Change(subject.attributes(), others, created);
  }
}
