package org.coaresfs.fuse;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.frozen.Numbers;
import org.coaresfs.filesystem.inspect.Inspector;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.protocol.codec.Bytes;

/** What the calls of one mount share. Each part guards itself. */
record Adapter(
    FileSystem files,
    Inspector inspector,
    KernelCaches kernel,
    KernelInodes inodes,
    ExactNames names,
    Handles<Descriptor> descriptors,
    PageWatch pages,
    OvertakenWrites overtaken,
    HoleSearch holes,
    RemovalWatch removals) {
  static Adapter of(FileSystem files, Inspector inspector, long root, KernelCaches kernel) {
    KernelInodes inodes = new KernelInodes(root);
    Handles<Descriptor> descriptors = new Handles<>();
    PageWatch pages = new PageWatch(files, kernel);
    return new Adapter(
        files,
        inspector,
        kernel,
        inodes,
        new ExactNames(inodes),
        descriptors,
        pages,
        new OvertakenWrites(kernel),
        new HoleSearch(kernel),
        new RemovalWatch(kernel, inodes));
  }

  static Caller caller(Origin origin) {
    return new Caller(origin.uid(), origin.gid(), origin.threadId());
  }

  Operations operations() {
    return new Operations(
        new NameCalls(this),
        new AttributeCalls(this),
        new FileCalls(this),
        new DirectoryCalls(this),
        new LockCalls(this),
        new Errnos());
  }

  /** The answer for a name in a directory, which has the kernel's number. It counts as a lookup. */
  Operations.Entry entry(long directory, Bytes name, Stat stat) {
    if (!Numbers.isFrozen(stat.inode())) {
      removals.named(directory, name, stat.inode());
    }
    Operations.Entry entry = inodes.entry(stat);
    return Numbers.isFleeting(directory, stat)
        ? new Operations.Entry(entry.status(), Duration.ZERO)
        : entry;
  }

  long inode(long kernelNumber) {
    return inodes.inVolume(kernelNumber);
  }

  /**
   * Keeps a change from going to a file that another host has just replaced. The kernel repeats
   * only calls that came by a path, and with a descriptor open nothing shows which kind this is.
   */
  void checkName(Origin origin, long inode) throws IOException {
    checkName(origin, inode, Optional.empty());
  }

  /** The same, for a call that may give the file a further name. */
  void checkName(Origin origin, long inode, Optional<Bytes> newName) throws IOException {
    files.admitChange(caller(origin));
    if (inodes.get(inode).isUnopenedFile()) {
      names.admit(origin.threadId(), files.revalidate(inode), newName);
    }
  }
}
