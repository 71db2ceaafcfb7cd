package org.coaresfs.filesystem.frozen;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.LockAttempt;
import org.coaresfs.filesystem.LockRange;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.sessions.LockOwner;

/** An open frozen file. Nobody can write it, so every lock is granted at once. Thread-safe. */
record FrozenFile(Stat stat, FileVersion version, Runnable release)
    implements FileHandle, FileHandle.Locks {
  /** A node, and the content that its attributes describe. */
  record Opened(Node node, FileVersion content) {}

  @Override
  public long inode() {
    return stat.inode();
  }

  @Override
  public OpenMode access() {
    return OpenMode.READ;
  }

  @Override
  public FileContent content() {
    throw new IllegalStateException("a frozen file has no live content");
  }

  @Override
  public Optional<FileVersion> frozenContent() {
    return Optional.of(version);
  }

  @Override
  public Stat knownStat() {
    return stat;
  }

  @Override
  public int read(Caller caller, long offset, ByteBuffer into) throws IOException {
    return version.read(offset, into);
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    return version.seekData(offset);
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    return version.seekHole(offset);
  }

  @Override
  public Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public void write(long offset, ByteBuffer data) throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public void punch(long offset, long length) throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public void extend(long leastSize) throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public long copyFrom(FileHandle source, long sourceOffset, long offset, long length)
      throws IOException {
    throw new ErrnoException(Errno.EROFS);
  }

  @Override
  public void sync() {}

  @Override
  public void flush(long lockOwner) {}

  @Override
  public FileHandle.Locks locks() {
    return this;
  }

  @Override
  public Optional<LockRange> obstacle(LockOwner owner, LockRange wanted) {
    return Optional.empty();
  }

  @Override
  public LockAttempt lock(LockOwner owner, LockRange wanted, boolean wait) {
    return new LockAttempt(completedFuture(null), () -> {});
  }

  @Override
  public void unlock(LockOwner owner, long first, long last) {}

  @Override
  public void close() {
    release.run();
  }
}
