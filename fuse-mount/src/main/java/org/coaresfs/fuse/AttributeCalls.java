package org.coaresfs.fuse;

import static org.coaresfs.fuse.Adapter.caller;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.ExtendedAttributes;
import org.coaresfs.filesystem.Space;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.frozen.Numbers;
import org.coaresfs.filesystem.inspect.MapAttribute;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.Capacity;
import org.coaresfs.fuse.lowlevel.Operations.Changes;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.fuse.lowlevel.Operations.Status;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.codec.Bytes;

/** Attributes, plain and extended. The kernel has checked the caller's permission. */
record AttributeCalls(Adapter mount) implements Operations.Attributes {
  private static final int XATTR_CREATE = 1;
  private static final int XATTR_REPLACE = 2;
  private static final Bytes TRUSTED = Bytes.utf8("trusted.");
  private static final Bytes SELINUX = Bytes.utf8("security.selinux");

  /** Not "system.": an ACL that was stored but not enforced would mislead. */
  private static final List<Bytes> NAMESPACES =
      List.of(Bytes.utf8("user."), Bytes.utf8("security."), TRUSTED);

  @Override
  public Status getattr(long inode, long handle) throws IOException {
    Optional<Descriptor> open = mount.descriptors().find(handle);
    Stat stat =
        open.isPresent() ? open.get().file().stat() : mount.files().stat(mount.inode(inode));
    return mount.inodes().status(stat);
  }

  @Override
  public Status setattr(Origin origin, long inode, long handle, Changes asked) throws IOException {
    AttributeChanges changes =
        new AttributeChanges(
            Privileges.modeAfter(mount, origin, mount.inode(inode), asked),
            asked.uid(),
            asked.gid(),
            asked.size(),
            asked.accessed(),
            asked.modified());
    Optional<Descriptor> open = mount.descriptors().find(handle);
    if (open.isPresent()) {
      mount.files().admitChange(caller(origin));
      return mount.inodes().status(open.get().file().setAttributes(caller(origin), changes));
    }
    mount.checkName(origin, mount.inode(inode));
    return mount
        .inodes()
        .status(mount.files().setAttributes(caller(origin), mount.inode(inode), changes));
  }

  @Override
  public Bytes getxattr(long inode, Bytes name) throws IOException {
    if (MapAttribute.isReserved(name)) {
      if (!mount.files().stat(mount.inode(inode)).isRegular()) {
        throw new ErrnoException(Errno.ENODATA);
      } else if (Numbers.isFrozen(inode)) {
        throw new ErrnoException(Errno.EROFS);
      }
      return MapAttribute.answer(mount.inspector(), mount.inode(inode), name);
    }
    try {
      return extended().get(mount.inode(inode), supported(name));
    } catch (ErrnoException e) {
      // Told that there are no labels, ls -l stops asking for each file's, and takes half the time.
      throw e.errno() == Errno.ENODATA && name.equals(SELINUX)
          ? new ErrnoException(Errno.EOPNOTSUPP)
          : e;
    }
  }

  @Override
  public List<Bytes> listxattr(Origin origin, long inode) throws IOException {
    return extended().list(mount.inode(inode)).stream()
        .filter(name -> origin.uid() == 0 || !name.startsWith(TRUSTED))
        .toList();
  }

  @Override
  public void setxattr(Origin origin, long inode, Bytes name, Bytes value, int flags)
      throws IOException {
    supported(name);
    if (MapAttribute.isReserved(name)) {
      throw new ErrnoException(Errno.EPERM);
    }
    mount.checkName(origin, mount.inode(inode));
    XattrMode condition =
        switch (flags) {
          case 0 -> XattrMode.EITHER;
          case XATTR_CREATE -> XattrMode.CREATE;
          case XATTR_REPLACE -> XattrMode.REPLACE;
          default -> throw neitherCreatesNorReplaces(inode, name);
        };
    extended().set(caller(origin), mount.inode(inode), name, value, condition);
  }

  @Override
  public void removexattr(Origin origin, long inode, Bytes name) throws IOException {
    supported(name);
    mount.checkName(origin, mount.inode(inode));
    extended().remove(caller(origin), mount.inode(inode), name);
  }

  @Override
  public Capacity statfs() throws IOException {
    Space space = mount.files().space();
    return new Capacity(space.totalBytes(), space.freeBytes(), Limits.NAME_BYTES);
  }

  /** With both flags one condition must fail, and local file systems say which. */
  private ErrnoException neitherCreatesNorReplaces(long inode, Bytes name) throws IOException {
    boolean exists = extended().list(mount.inode(inode)).contains(name);
    return new ErrnoException(exists ? Errno.EEXIST : Errno.ENODATA);
  }

  private ExtendedAttributes extended() {
    return mount.files().extendedAttributes();
  }

  private static Bytes supported(Bytes name) throws ErrnoException {
    for (Bytes namespace : NAMESPACES) {
      if (name.equals(namespace)) {
        throw new ErrnoException(Errno.EINVAL);
      }
      if (name.startsWith(namespace)) {
        return name;
      }
    }
    throw new ErrnoException(Errno.EOPNOTSUPP);
  }
}
