package org.coaresfs.namespace.state;

import static org.coaresfs.namespace.state.NameChanges.refuseIf;

import java.io.IOException;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.wire.Command;

/** Changes to an inode's own attributes, plain and extended. */
record InodeChanges(Transaction transaction, Tree tree, Edit edit) {
  Change update(Command.Update command) throws IOException {
    Inode inode = tree.inode(command.inode());
    AttributeUpdate update = command.update();
    inode.access =
        new Access(
            update.mode().orElse(inode.access.mode()),
            update.uid().orElse(inode.access.uid()),
            update.gid().orElse(inode.access.gid()));
    inode.times =
        new Times(
            update.accessed().orElse(inode.times.accessed()),
            update.modified().orElse(inode.times.modified()),
            inode.times.changed());
    return changed(inode);
  }

  Change setXattr(Command.SetXattr command) throws IOException {
    Limits.checkXattr(command.name(), command.value());
    Inode inode = tree.inode(command.inode());
    if (inode.xattrNames.contains(command.name())) {
      refuseIf(command.mode() == XattrMode.CREATE, Errno.EEXIST);
    } else {
      refuseIf(command.mode() == XattrMode.REPLACE, Errno.ENODATA);
      refuseIf(inode.xattrNames.size() >= Limits.XATTRS, Errno.ENOSPC);
      inode.xattrNames.add(command.name());
    }
    transaction.put(Table.XATTRS.key(inode.id.value(), command.name()), command.value());
    return changed(inode);
  }

  Change removeXattr(Command.RemoveXattr command) throws IOException {
    Inode inode = tree.inode(command.inode());
    refuseIf(!inode.xattrNames.remove(command.name()), Errno.ENODATA);
    transaction.delete(Table.XATTRS.key(inode.id.value(), command.name()));
    return changed(inode);
  }

  private Change changed(Inode inode) throws IOException {
    edit.touch(inode);
    return edit.finish(inode, false);
  }
}
