package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** Carries out one command within a transaction, and gives its result. */
final class Commands {
  private final Transaction transaction;
  private final Tree tree;
  private final Chronicle chronicle;
  private final Edit edit;
  private final Command command;

  Commands(Transaction transaction, Submission submission) {
    this.transaction = transaction;
    this.tree = new Tree(transaction);
    this.command = submission.command();
    long process =
        command instanceof Command.OnPast past
                && past.command() instanceof PastCommand.RemoveFor remove
            ? remove.process()
            : 0;
    this.chronicle =
        new Chronicle(transaction, tree, submission.client(), process, submission.time());
    this.edit = new Edit(transaction, chronicle);
  }

  Bytes run() throws IOException {
    NameChanges.refuseIf(command.level() > transaction.counters().past.level, Errno.EOPNOTSUPP);
    if (command instanceof Command.OnPast past) {
      return run(past.command());
    } else if (command instanceof Command.Renew renew) {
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
      return Result.of(propose(propose.next(), false)::write);
    } else {
      return Result.of(change()::write);
    }
    long index = transaction.counters().index;
    return Result.of(out -> out.varint(index));
  }

  private Bytes run(PastCommand past) throws IOException {
    if (past instanceof PastCommand.RemoveFor remove) {
      Command.Remove plain = new Command.Remove(remove.place(), remove.directory());
      return Result.of(new NameChanges(tree, edit, chronicle).remove(plain)::write);
    } else if (past instanceof PastCommand.BeginEpoch begin) {
      return Result.of(propose(begin.next(), true)::write);
    }
    return new PastCommands(transaction, chronicle).run(past);
  }

  private Change change() throws IOException {
    NameChanges names = new NameChanges(tree, edit, chronicle);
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

  /** A collector of the first release would sweep what only snapshots and history name. */
  private View propose(View next, boolean marksPast) throws IOException {
    View last = view(transaction).orElseThrow(() -> new ErrnoException(Errno.EIO));
    if (next.revision() != last.revision() + 1 || !next.volume().equals(last.volume())) {
      return last;
    }
    PastCounters past = transaction.counters().past;
    if (next.epoch() != last.epoch()) {
      NameChanges.refuseIf(past.level >= Settings.UNDO && !marksPast, Errno.EOPNOTSUPP);
      if (past.cut != 0) {
        return last;
      }
    }
    past.cut = 0;
    transaction.put(Table.VIEW.key(0), next::write);
    return next;
  }
}
