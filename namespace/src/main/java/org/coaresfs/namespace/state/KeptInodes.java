package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.protocol.codec.Decoder;

/** The inodes that history names. One that is reclaimed meanwhile is set aside, not deleted. */
record KeptInodes(Transaction transaction) {
  void pin(InodeId id) throws IOException {
    long pins = pins(id) + 1;
    transaction.put(Table.PINS.key(id.value()), out -> out.varint(pins));
  }

  void unpin(InodeId id) throws IOException {
    long pins = pins(id) - 1;
    if (pins > 0) {
      transaction.put(Table.PINS.key(id.value()), out -> out.varint(pins));
      return;
    }
    transaction.delete(Table.PINS.key(id.value()));
    Optional<Inode> kept = find(id);
    if (kept.isPresent()) {
      transaction.delete(Table.KEPT.key(id.value()));
      deleteParts(kept.get());
    }
  }

  /** Takes an inode that has just left the table of inodes. */
  void reclaimed(Inode inode) throws IOException {
    if (pins(inode.id) > 0) {
      transaction.put(Table.KEPT.key(inode.id.value()), inode::write);
    } else {
      deleteParts(inode);
    }
  }

  Optional<Inode> find(InodeId id) throws IOException {
    return transaction.get(Table.KEPT.key(id.value()), Inode::read);
  }

  private long pins(InodeId id) throws IOException {
    return transaction.get(Table.PINS.key(id.value()), Decoder::natural).orElse(0L);
  }

  private void deleteParts(Inode inode) {
    long number = inode.id.value();
    if (inode.type == FileType.SYMLINK) {
      transaction.delete(Table.SYMLINKS.key(number));
    }
    inode.xattrNames.forEach(name -> transaction.delete(Table.XATTRS.key(number, name)));
  }
}
