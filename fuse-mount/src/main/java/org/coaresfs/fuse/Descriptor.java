package org.coaresfs.fuse;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.filesystem.FileHandle;
import org.jspecify.annotations.Nullable;

/** An open file, with the kernel's side of it. Thread-safe. */
final class Descriptor {
  private final FileHandle file;
  private final KernelInode inode;
  private final boolean direct;
  private final AtomicReference<KernelInode.@Nullable PageStamp> dropping;

  /** The stamp is given if the reply to the open tells the kernel to drop the pages. */
  Descriptor(
      FileHandle file, KernelInode inode, boolean direct, Optional<KernelInode.PageStamp> stamp) {
    this.file = file;
    this.inode = inode;
    this.direct = direct;
    this.dropping = new AtomicReference<>(stamp.orElse(null));
  }

  /**
   * The file, for a request on this descriptor. The kernel drops pages only after it has the reply
   * to the open, so until such a request proves that, no other open may keep them.
   */
  FileHandle use() {
    KernelInode.PageStamp stamp = dropping.get() == null ? null : dropping.getAndSet(null);
    if (stamp != null) {
      inode.droppedPages(stamp);
    }
    return file;
  }

  FileHandle file() {
    return file;
  }

  KernelInode inode() {
    return inode;
  }

  /** Whether its reads and writes go past the page cache. */
  boolean isDirect() {
    return direct;
  }

  KernelInode.Reach reach() {
    return reach(file, direct);
  }

  /** A direct handle that can read can also be mapped. */
  static KernelInode.Reach reach(FileHandle file, boolean direct) {
    if (file.access().read()) {
      return file.access().write() ? KernelInode.Reach.DIRTY_PAGES : KernelInode.Reach.PAGES;
    }
    return direct ? KernelInode.Reach.NO_PAGES : KernelInode.Reach.PAGES;
  }
}
