package org.coaresfs.filesystem;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.LongPredicate;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One client's view of a volume, by inode number. Thread-safe. Calls block, and throw {@link
 * ErrnoException} for what POSIX has a name for.
 */
public interface FileSystem {
  long ROOT = 1;

  /** How far attributes and listings may lag other clients. This client's changes show at once. */
  Duration MAX_AGE = Duration.ofMillis(300);

  /** May veto an open, after seeing the file as it is now and before anything is changed. */
  interface Admission {
    Admission ANY = stat -> {};

    void check(Stat stat) throws IOException;
  }

  /** Exact as to the name. The content's attributes may lag. */
  Stat lookup(long parent, Bytes name) throws IOException;

  /** The same, and it also finds the names that a mount makes up for the caller. */
  default Stat lookup(Caller caller, long parent, Bytes name) throws IOException {
    return lookup(parent, name);
  }

  /** The attributes, at most {@link #MAX_AGE} old. */
  Stat stat(long inode) throws IOException;

  /** The attributes, with those that the namespace keeps read afresh. */
  Stat revalidate(long inode) throws IOException;

  /** The {@link Stat#cacheToken} of each of these regular files, with the reads overlapped. */
  List<Long> cacheTokens(List<Long> inodes) throws IOException;

  /** The caller no longer knows the inode by any name. It must not block. */
  void forget(long inode);

  /** Begins to keep the removed inodes that pass the test, which may block. One at a time. */
  RemovedInodes keepRemoved(LongPredicate inUse);

  /**
   * Fails with {@code EIO} if the caller's program has lost a lock and not let go of it yet. Call
   * it before a change that takes no {@link Caller} itself.
   */
  void admitChange(Caller caller) throws IOException;

  /** The same for a write to an open file, which is dropped if the lock is lost before a commit. */
  void admitWrite(Caller caller, FileHandle file) throws IOException;

  /** Makes anything but a symbolic link. The mode holds the type. */
  Stat make(Caller caller, long parent, Bytes name, int mode, long device) throws IOException;

  Stat symlink(Caller caller, long parent, Bytes name, Bytes target) throws IOException;

  Bytes readlink(long inode) throws IOException;

  Stat link(Caller caller, long inode, long parent, Bytes name) throws IOException;

  void unlink(Caller caller, long parent, Bytes name) throws IOException;

  void rmdir(Caller caller, long parent, Bytes name) throws IOException;

  /** Gives the inode that moved. */
  Rename.Moved rename(Caller caller, Rename rename) throws IOException;

  /** Commits what it changes, except for a time that is set on a file open for writing here. */
  Stat setAttributes(Caller caller, long inode, AttributeChanges changes) throws IOException;

  /** Opens a regular file, which then shows every commit acknowledged before this call. */
  FileHandle open(Caller caller, long inode, OpenMode access, Admission admission)
      throws IOException;

  /** Makes a regular file and opens it. It fails with {@code EEXIST} if the name is taken. */
  FileHandle create(Caller caller, long parent, Bytes name, int mode, OpenMode access)
      throws IOException;

  DirectoryHandle openDirectory(long inode, Admission admission) throws IOException;

  ExtendedAttributes extendedAttributes();

  Space space() throws IOException;
}
