package org.coaresfs.fuse;

import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Listing;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.protocol.codec.Bytes;

/** Listings, each entry with its attributes. Thread-safe. */
final class DirectoryCalls implements Operations.Directories {
  private static final Set<Bytes> DOTS = Set.of(Bytes.utf8("."), Bytes.utf8(".."));

  private final Adapter mount;
  private final Handles<DirectoryHandle> open = new Handles<>();

  DirectoryCalls(Adapter mount) {
    this.mount = mount;
  }

  @Override
  public long opendir(Origin origin, long inode) throws IOException {
    FileSystem.Admission exact = stat -> mount.names().admit(origin.threadId(), stat);
    return open.add(mount.files().openDirectory(mount.inode(inode), exact));
  }

  @Override
  public void readdirplus(long handle, long offset, Listing into) throws IOException {
    for (DirectoryHandle.Entry listed : open.get(handle).read(offset, into.maxEntries())) {
      if (!into.hasRoomFor(listed.name())) {
        return;
      }
      Entry entry =
          DOTS.contains(listed.name())
              ? new Entry(mount.inodes().describe(listed.stat()), Duration.ZERO)
              : mount.inodes().entry(listed.stat());
      into.add(listed.name(), entry, listed.nextOffset());
    }
  }

  @Override
  public void releasedir(long handle) {
    open.remove(handle).ifPresent(DirectoryHandle::close);
  }
}
