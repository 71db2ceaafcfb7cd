package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.namespace.wire.Command;

/** Creating, linking, removing and renaming, with POSIX's refusals in Linux's order. */
record NameChanges(Tree tree, Edit edit, Chronicle chronicle) {
  Change create(Command.Create command) throws IOException {
    Inode directory = tree.directory(command.place().directory());
    Optional<Tree.Entry> taken = tree.entry(command.place());
    if (taken.isPresent()) {
      refuseIf(command.exclusive(), Errno.EEXIST);
      return edit.finish(tree.inode(taken.get().inode()), false);
    }
    refuseIf(
        command.inode().type() == FileType.SYMLINK && command.inode().target().isEmpty(),
        Errno.ENOENT);
    Inode inode = edit.create(command.inode(), inherited(directory, command.inode()));
    edit.attach(directory, command.place().name(), inode);
    return edit.finish(inode, true);
  }

  private static Access inherited(Inode directory, NewInode inode) {
    Access wanted = inode.access();
    if ((directory.access.mode() & Access.SETGID) == 0) {
      return wanted;
    }
    return new Access(
        wanted.mode() | (inode.type() == FileType.DIRECTORY ? Access.SETGID : 0),
        wanted.uid(),
        directory.access.gid());
  }

  Change link(Command.Link command) throws IOException {
    Inode inode = tree.inode(command.inode());
    Inode directory = tree.directory(command.place().directory());
    refuseIf(tree.entry(command.place()).isPresent(), Errno.EEXIST);
    refuseIf(inode.isDirectory(), Errno.EPERM);
    refuseIf(inode.links == 0, Errno.ENOENT);
    refuseIf(inode.links >= Limits.LINKS, Errno.EMLINK);
    inode.links++;
    edit.attach(directory, command.place().name(), inode);
    return edit.finish(inode, false);
  }

  Change remove(Command.Remove command) throws IOException {
    Tree.Entry entry = tree.existing(command.place());
    Inode inode = tree.inode(entry.inode());
    checkRemovable(inode, command.directory());
    chronicle.ended(command.place(), entry, Tenure.Cause.REMOVED);
    edit.detach(
        tree.directory(command.place().directory()), command.place().name(), entry.cookie(), inode);
    edit.dropLink(inode);
    return edit.finish(inode, false);
  }

  Change rename(Command.Rename command) throws IOException {
    Inode from = tree.directory(command.from().directory());
    Inode to = tree.directory(command.to().directory());
    Tree.Entry source = tree.existing(command.from());
    Optional<Tree.Entry> target = tree.entry(command.to());
    InodeId there = target.map(Tree.Entry::inode).orElse(InodeId.NONE);
    refuseIf(!command.expected().orElse(there).equals(there), Errno.ESTALE);
    refuseIf(command.mode() == RenameMode.NO_REPLACE && target.isPresent(), Errno.EEXIST);
    refuseIf(command.mode() == RenameMode.EXCHANGE && target.isEmpty(), Errno.ENOENT);
    Inode moved = tree.inode(source.inode());
    refuseIf(moved.isDirectory() && tree.isWithin(to, moved), Errno.EINVAL);
    if (there.equals(moved.id)) {
      return edit.finish(moved, false);
    }
    if (target.isEmpty()) {
      chronicle.ended(command.from(), source, Tenure.Cause.MOVED);
      edit.detach(from, command.from().name(), source.cookie(), moved);
      // Within a directory it keeps its place, so that a listing under way meets it exactly once.
      edit.attach(
          to,
          command.to().name(),
          from.id.equals(to.id) ? source.cookie() : to.nextCookie++,
          moved);
      return edit.finish(moved, false);
    }
    Inode other = tree.inode(there);
    boolean exchange = command.mode() == RenameMode.EXCHANGE;
    refuseIf(
        other.isDirectory() && tree.isWithin(from, other),
        exchange ? Errno.EINVAL : Errno.ENOTEMPTY);
    if (!exchange) {
      checkRemovable(other, moved.isDirectory());
    }
    chronicle.ended(command.from(), source, Tenure.Cause.MOVED);
    chronicle.ended(
        command.to(), target.get(), exchange ? Tenure.Cause.MOVED : Tenure.Cause.REPLACED);
    edit.detach(from, command.from().name(), source.cookie(), moved);
    edit.detach(to, command.to().name(), target.get().cookie(), other);
    edit.attach(to, command.to().name(), target.get().cookie(), moved);
    if (exchange) {
      edit.attach(from, command.from().name(), source.cookie(), other);
    } else {
      edit.dropLink(other);
    }
    return edit.finish(moved, false);
  }

  private static void checkRemovable(Inode inode, boolean asDirectory) throws ErrnoException {
    refuseIf(inode.isDirectory() != asDirectory, asDirectory ? Errno.ENOTDIR : Errno.EISDIR);
    refuseIf(asDirectory && inode.size > 0, Errno.ENOTEMPTY);
  }

  static void refuseIf(boolean refused, Errno errno) throws ErrnoException {
    if (refused) {
      throw new ErrnoException(errno);
    }
  }
}
