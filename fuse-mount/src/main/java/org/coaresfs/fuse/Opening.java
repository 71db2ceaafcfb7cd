package org.coaresfs.fuse;

import static org.coaresfs.fuse.Adapter.caller;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Created;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Opened;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** One request to open or create a regular file. */
record Opening(Adapter mount, Origin origin, OpenFlags flags) {
  /** Each attempt is lost only if other hosts create the name and remove it again meanwhile. */
  private static final int MAX_CREATE_ATTEMPTS = 100;

  Opened open(long inode) throws IOException {
    FileHandle file = openExisting(inode, stat -> mount.names().admit(origin.threadId(), stat));
    Stat stat = statOrClose(file);
    // An fstat must not be answered from before the open.
    if (mount.inodes().get(inode).mayHoldOtherAttributes(stat)) {
      mount.kernel().dropAttributes(inode);
    }
    return register(file, stat, flags.access().truncate());
  }

  Created create(long parent, Bytes name, int mode) throws IOException {
    FileHandle file = createOrOpen(mount.inode(parent), name, mode);
    Stat stat = statOrClose(file);
    Entry entry = mount.entry(parent, name, stat);
    return new Created(entry, register(file, stat, stat.size() == 0));
  }

  /** The kernel never releases a handle whose open has failed. */
  private static Stat statOrClose(FileHandle file) throws IOException {
    try {
      return file.knownStat();
    } catch (IOException e) {
      try (file) {
        throw e;
      }
    }
  }

  private FileHandle createOrOpen(long parent, Bytes name, int mode) throws IOException {
    for (int attempt = 0; attempt < MAX_CREATE_ATTEMPTS; attempt++) {
      try {
        return mount.files().create(caller(origin), parent, name, mode, flags.access());
      } catch (ErrnoException e) {
        if (e.errno() != Errno.EEXIST || flags.isExclusive()) {
          throw e;
        }
      }
      try {
        return openRival(mount.files().lookup(parent, name));
      } catch (ErrnoException e) {
        if (e.errno() != Errno.ENOENT) {
          throw e;
        }
      }
    }
    throw new IOException("other hosts kept creating and removing a name that was being opened");
  }

  /** Another host has taken the name since the kernel looked, so the kernel checks nothing. */
  private FileHandle openRival(Stat rival) throws IOException {
    if (!rival.isRegular()) {
      throw new ErrnoException(rival.isDirectory() ? Errno.EISDIR : Errno.EEXIST);
    }
    return openExisting(
        rival.inode(),
        stat -> {
          if (!Permissions.allows(origin, stat, flags.access())) {
            throw new ErrnoException(Errno.EACCES);
          }
        });
  }

  private FileHandle openExisting(long inode, FileSystem.Admission admission) throws IOException {
    return mount
        .files()
        .open(
            caller(origin),
            inode,
            flags.access(),
            stat -> {
              admission.check(stat);
              if (flags.access().truncate()) {
                mount.files().admitChange(caller(origin));
                Privileges.dropForTruncatingOpen(mount, origin, stat);
              }
            });
  }

  /**
   * The page cache would split an append at a page's end, and keep it at a guessed offset. For the
   * lone writer of a new content it is only a cost: half the time of saving a large file.
   */
  private boolean isDirect(KernelInode inode, boolean emptied) {
    boolean streams =
        emptied
            && !flags.access().read()
            && !inode.isOpen()
            && mount.kernel().flushesBeforeDirectWrites();
    return flags.access().write() && (flags.appends() || streams);
  }

  private Opened register(FileHandle file, Stat stat, boolean emptied) {
    boolean direct = isDirect(mount.inodes().get(stat.inode()), emptied);
    KernelInode.Reach reach = Descriptor.reach(file, direct);
    // Counted first, so that a direct write either finds this handle or is in the stamp.
    KernelInode inode = mount.inodes().opened(stat.inode(), reach);
    Optional<KernelInode.PageStamp> stale = inode.stalePages(stat.cacheToken());
    Descriptor descriptor = new Descriptor(file, inode, direct, stale);
    if (stale.isEmpty()) {
      mount.pages().watch(descriptor);
    }
    if (reach == KernelInode.Reach.DIRTY_PAGES && stat.size() > 0 && stat.allocatedBytes() == 0) {
      // The file no longer passes for one without blocks.
      mount.kernel().dropAttributes(stat.inode());
    }
    boolean keepsPages = stale.isEmpty() && !file.watchesReads();
    return new Opened(mount.descriptors().add(descriptor), keepsPages, direct);
  }
}
