package org.coaresfs.filesystem;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.sessions.LockOwner;

/** One open of a regular file. Thread-safe. */
final class OpenHandle implements FileHandle, FileHandle.Locks {
  private final SharedFile file;
  private final OpenInodes open;
  private final AttributeWriter attributes;
  private final Client client;
  private final Caller opener;
  private final OpenMode access;

  /** Any later loss may be of this handle's writes, and fails it for good. */
  private final Optional<ContentException> lossBeforeOpen;

  private final AtomicBoolean closed = new AtomicBoolean();
  private final AtomicBoolean saving = new AtomicBoolean();
  private volatile boolean lockLost;
  private volatile boolean unflushed;

  /** Takes over one use of the file. */
  OpenHandle(
      SharedFile file,
      OpenInodes open,
      AttributeWriter attributes,
      Client client,
      Caller opener,
      OpenMode access) {
    this.file = file;
    this.open = open;
    this.attributes = attributes;
    this.client = client;
    this.opener = opener;
    this.lossBeforeOpen = file.content().lastLoss();
    this.access = access;
  }

  @Override
  public long inode() {
    return file.inode().value();
  }

  @Override
  public OpenMode access() {
    return access;
  }

  @Override
  public FileContent content() {
    return file.content();
  }

  @Override
  public Stat stat() throws IOException {
    file.checkNotGone();
    CompletableFuture<?> refreshed = file.refreshAttributes();
    content().stat(FileSystem.MAX_AGE);
    client.await(refreshed);
    return knownStat();
  }

  @Override
  public Stat knownStat() throws IOException {
    return file.stat(Stats.ANY_AGE);
  }

  @Override
  public Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException {
    client.admit(caller, content());
    attributes.apply(caller, file.inode(), changing(), changes);
    return knownStat();
  }

  @Override
  public int read(Caller caller, long offset, ByteBuffer into) throws IOException {
    return usable().read(offset, into);
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    return usable().seekData(offset);
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    return usable().seekHole(offset);
  }

  @Override
  public void write(long offset, ByteBuffer data) throws IOException {
    changing().write(offset, data);
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    changing().append(data);
  }

  @Override
  public void punch(long offset, long length) throws IOException {
    changing().punch(offset, length);
  }

  @Override
  public void extend(long leastSize) throws IOException {
    changing().extend(leastSize);
  }

  @Override
  public long copyFrom(FileHandle source, long sourceOffset, long offset, long length)
      throws IOException {
    Optional<FileVersion> frozen = source.frozenContent();
    if (frozen.isPresent()) {
      return changing().copyFrom(frozen.get(), sourceOffset, offset, length);
    }
    FileContent from = source instanceof OpenHandle handle ? handle.usable() : source.content();
    return changing().copyFrom(from, sourceOffset, offset, length);
  }

  @Override
  public void sync() throws IOException {
    checkNothingLost();
    unflushed = false;
    try {
      file.commit();
    } catch (IOException e) {
      content().markSaveFailed();
      throw e;
    }
    checkNothingLost();
    usable();
  }

  @Override
  public void flush(long lockOwner) throws IOException {
    LockOwner owner = new LockOwner(lockOwner, false);
    try {
      if (file.locks().holds(owner)) {
        file.locks().unlock(owner, 0, Long.MAX_VALUE);
      }
      file.locks().forget(owner, this);
      if (access.changes()) {
        sync();
      }
    } catch (IOException e) {
      if (access.changes() && !hasLostChanges()) {
        content().markFailed();
      }
      throw e;
    } finally {
      client.programs().letGo(file.inode(), owner);
    }
  }

  @Override
  public FileHandle.Locks locks() {
    return this;
  }

  @Override
  public Optional<LockRange> obstacle(LockOwner owner, LockRange wanted) throws IOException {
    return file.locks().obstacle(owner, wanted);
  }

  @Override
  public LockAttempt lock(LockOwner owner, LockRange wanted, boolean wait) throws IOException {
    usable();
    return file.locks().lock(this, owner, wanted, wait);
  }

  @Override
  public void unlock(LockOwner owner, long first, long last) throws IOException {
    try {
      if (file.locks().holds(owner)) {
        file.locks().unlock(owner, first, last);
      }
    } finally {
      if (first == 0 && last == Long.MAX_VALUE) {
        client.programs().letGo(file.inode(), owner);
      }
    }
    usable();
    checkNothingLost();
  }

  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      unlockAll(file.locks().ownersThrough(this).iterator());
      if (unflushed && !hasLostChanges()) {
        file.commitOrGiveUp();
      }
    } finally {
      client.programs().closed(file.inode(), this);
      file.remove(this);
      open.release(file.inode());
    }
  }

  /** The content, for a change. Some come with no caller, so they count as the opener's. */
  FileContent changing() throws IOException {
    checkNothingLost();
    client.admit(opener, usable());
    if (!saving.getAndSet(true)) {
      content().beginSave();
    }
    unflushed = true;
    return content();
  }

  Caller opener() {
    return opener;
  }

  boolean isUnflushed() {
    return unflushed;
  }

  void checkNothingLost() throws ContentException {
    if (hasLostChanges()) {
      throw content().lastLoss().orElseThrow();
    }
  }

  void lostLock() {
    lockLost = true;
  }

  /** One failing must not leave the others' locks behind. */
  private void unlockAll(Iterator<LockOwner> owners) throws IOException {
    if (owners.hasNext()) {
      LockOwner owner = owners.next();
      try {
        file.locks().unlock(owner, 0, Long.MAX_VALUE);
      } finally {
        unlockAll(owners);
      }
    }
  }

  private boolean hasLostChanges() {
    return access.changes() && !content().lastLoss().equals(lossBeforeOpen);
  }

  /** The content, unless it is gone, or this handle was open under a lock that is lost. */
  FileContent usable() throws IOException {
    file.checkNotGone();
    file.noticeLostSession();
    if (lockLost) {
      throw new ErrnoException(
          Errno.EIO,
          "the lock on "
              + file.inode()
              + " ended with the session; close the file and open it again");
    }
    return content();
  }
}
