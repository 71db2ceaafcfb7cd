package org.coaresfs.fuse;

import static org.coaresfs.fuse.Adapter.caller;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.codec.Bytes;

/** Lookups and changes of names. That a name is absent is never cached. */
record NameCalls(Adapter mount) implements Operations.Names {
  private static final int RENAME_NOREPLACE = 1;
  private static final int RENAME_EXCHANGE = 2;

  @Override
  public Entry lookup(Origin origin, long parent, Bytes name) throws IOException {
    Stat found;
    try {
      found = mount.files().lookup(caller(origin), mount.inode(parent), name);
    } catch (IOException e) {
      mount.names().foundNothing(origin.threadId(), name);
      throw e;
    }
    mount.names().lookedUp(origin.threadId(), found);
    return mount.entry(parent, name, found);
  }

  @Override
  public void forget(long inode, long lookups) {
    if (mount.inodes().forget(inode, lookups)) {
      mount.removals().forget(inode);
      mount.files().forget(inode);
    }
  }

  @Override
  public Entry mknod(Origin origin, long parent, Bytes name, int mode, long device)
      throws IOException {
    Stat made = mount.files().make(caller(origin), mount.inode(parent), name, mode, device);
    return mount.entry(parent, name, made);
  }

  @Override
  public Entry symlink(Origin origin, long parent, Bytes name, Bytes target) throws IOException {
    Stat made = mount.files().symlink(caller(origin), mount.inode(parent), name, target);
    return mount.entry(parent, name, made);
  }

  @Override
  public Bytes readlink(long inode) throws IOException {
    return mount.files().readlink(inode);
  }

  @Override
  public Entry link(Origin origin, long inode, long parent, Bytes name) throws IOException {
    mount.checkName(origin, inode, Optional.of(name));
    Stat linked = mount.files().link(caller(origin), inode, mount.inode(parent), name);
    mount.inodes().get(inode).changedNameHere(linked.nameChanges());
    return mount.entry(parent, name, linked);
  }

  @Override
  public void unlink(Origin origin, long parent, Bytes name) throws IOException {
    mount.files().unlink(caller(origin), mount.inode(parent), name);
  }

  @Override
  public void rmdir(Origin origin, long parent, Bytes name) throws IOException {
    mount.files().rmdir(caller(origin), mount.inode(parent), name);
  }

  @Override
  public void rename(
      Origin origin, long parent, Bytes name, long newParent, Bytes newName, int flags)
      throws IOException {
    RenameMode mode =
        switch (flags) {
          case 0 -> RenameMode.REPLACE;
          case RENAME_NOREPLACE -> RenameMode.NO_REPLACE;
          case RENAME_EXCHANGE -> RenameMode.EXCHANGE;
          default -> throw new ErrnoException(Errno.EINVAL);
        };
    mount.files().admitChange(caller(origin));
    Rename rename =
        new Rename(
            mount.inode(parent), name, mount.inode(newParent), newName, mode, OptionalLong.empty());
    Rename.Moved moved = mount.files().rename(caller(origin), rename);
    mount.inodes().get(moved.inode()).changedNameHere(moved.nameChanges());
    mount
        .removals()
        .renamed(
            new KernelNames.Name(parent, name),
            new KernelNames.Name(newParent, newName),
            moved.inode(),
            mode == RenameMode.EXCHANGE);
  }
}
