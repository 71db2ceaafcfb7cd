package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** Carries out one command within a transaction, and gives its result. */
final class Commands {
  private final Transaction transaction;
  private final Tree tree;
  private final Edit edit;

  Commands(Transaction transaction, Instant now) {
    this.transaction = transaction;
    this.tree = new Tree(transaction);
    this.edit = new Edit(transaction, now);
  }

  Bytes run(Command command) throws IOException {
    if (command instanceof Command.Renew renew) {
      new SessionTable(transaction).renew(renew.renewal());
    } else if (command instanceof Command.EndSession end) {
      new SessionTable(transaction).end(end.session());
    } else if (command instanceof Command.Fenced fenced) {
      new LockTable(transaction).fenced(fenced.inode(), fenced.lockIndex());
    } else if (command instanceof Command.Found found) {
      found(found);
    } else if (command instanceof Command.NoSpace) {
      throw new ErrnoException(Errno.ENOSPC);
    } else if (command instanceof Command.SetLock set) {
      new SessionTable(transaction).require(set.wanted().session());
      return Result.of(new LockTable(transaction).set(set.inode(), set.wanted())::write);
    } else if (command instanceof Command.ProposeView propose) {
      return Result.of(propose(propose.next())::write);
    } else {
      return Result.of(change(command)::write);
    }
    long index = transaction.counters().index;
    return Result.of(out -> out.varint(index));
  }

  private Change change(Command command) throws IOException {
    NameChanges names = new NameChanges(tree, edit);
    InodeChanges inodes = new InodeChanges(transaction, tree, edit);
    if (command instanceof Command.Create create) {
      return names.create(create);
    } else if (command instanceof Command.Link link) {
      return names.link(link);
    } else if (command instanceof Command.Remove remove) {
      return names.remove(remove);
    } else if (command instanceof Command.Rename rename) {
      return names.rename(rename);
    } else if (command instanceof Command.Update update) {
      return inodes.update(update);
    } else if (command instanceof Command.SetXattr set) {
      return inodes.setXattr(set);
    }
    return inodes.removeXattr((Command.RemoveXattr) command);
  }

  static Optional<View> view(Transaction transaction) throws IOException {
    return transaction.get(Table.VIEW.key(0), View::read);
  }

  private void found(Command.Found found) throws IOException {
    if (view(transaction).isEmpty()) {
      transaction.put(Table.VIEW.key(0), found.first()::write);
      edit.finish(edit.create(NewInode.of(FileType.DIRECTORY, found.root()), found.root()), true);
    }
  }

  private View propose(View next) throws IOException {
    View last = view(transaction).orElseThrow(() -> new ErrnoException(Errno.EIO));
    if (next.revision() != last.revision() + 1 || !next.volume().equals(last.volume())) {
      return last;
    }
    transaction.put(Table.VIEW.key(0), next::write);
    return next;
  }
}
