package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.List;
import java.util.function.LongPredicate;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.ExtendedAttributes;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.RemovedInodes;
import org.coaresfs.filesystem.Space;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.protocol.codec.Bytes;

/** The calls that have nothing to do with saves. */
abstract class ForwardingFileSystem implements FileSystem {
  final FileSystem plain;

  ForwardingFileSystem(FileSystem plain) {
    this.plain = plain;
  }

  @Override
  public Stat stat(long inode) throws IOException {
    return plain.stat(inode);
  }

  @Override
  public Stat revalidate(long inode) throws IOException {
    return plain.revalidate(inode);
  }

  @Override
  public List<Long> cacheTokens(List<Long> inodes) throws IOException {
    return plain.cacheTokens(inodes);
  }

  @Override
  public void forget(long inode) {
    plain.forget(inode);
  }

  @Override
  public RemovedInodes keepRemoved(LongPredicate inUse) {
    return plain.keepRemoved(inUse);
  }

  @Override
  public void admitChange(Caller caller) throws IOException {
    plain.admitChange(caller);
  }

  @Override
  public void admitWrite(Caller caller, FileHandle file) throws IOException {
    plain.admitWrite(caller, file);
  }

  @Override
  public Stat symlink(Caller caller, long parent, Bytes name, Bytes target) throws IOException {
    return plain.symlink(caller, parent, name, target);
  }

  @Override
  public Bytes readlink(long inode) throws IOException {
    return plain.readlink(inode);
  }

  @Override
  public void rmdir(Caller caller, long parent, Bytes name) throws IOException {
    plain.rmdir(caller, parent, name);
  }

  @Override
  public ExtendedAttributes extendedAttributes() {
    return plain.extendedAttributes();
  }

  @Override
  public Space space() throws IOException {
    return plain.space();
  }
}
