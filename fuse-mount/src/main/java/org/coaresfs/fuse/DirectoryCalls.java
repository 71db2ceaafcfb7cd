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

  private record Open(long directory, DirectoryHandle handle) {}

  private final Adapter mount;
  private final Handles<Open> open = new Handles<>();

  DirectoryCalls(Adapter mount) {
    this.mount = mount;
  }

  @Override
  public long opendir(Origin origin, long inode) throws IOException {
    FileSystem.Admission exact = stat -> mount.names().admit(origin.threadId(), stat);
    return open.add(new Open(inode, mount.files().openDirectory(mount.inode(inode), exact)));
  }

  @Override
  public void readdirplus(long handle, long offset, Listing into) throws IOException {
    Open listing = open.get(handle);
    for (DirectoryHandle.Entry listed : listing.handle().read(offset, into.maxEntries())) {
      if (!into.hasRoomFor(listed.name())) {
        return;
      }
      Entry entry =
          DOTS.contains(listed.name())
              ? new Entry(mount.inodes().describe(listed.stat()), Duration.ZERO)
              : mount.entry(listing.directory(), listed.name(), listed.stat());
      into.add(listed.name(), entry, listed.nextOffset());
    }
  }

  @Override
  public void releasedir(long handle) {
    open.remove(handle).ifPresent(listing -> listing.handle().close());
  }
}
