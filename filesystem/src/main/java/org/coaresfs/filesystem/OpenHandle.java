package org.coaresfs.filesystem;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.sessions.LockOwner;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/** One open of a regular file. Thread-safe. */
final class OpenHandle implements FileHandle, FileHandle.Locks {
  private final SharedFile file;
  private final OpenInodes open;
  private final AttributeWriter attributes;
  private final Waiter waiter;
  private final OpenMode access;
  private final AtomicReference<@Nullable ContentException> unreportedLoss =
      new AtomicReference<>();
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile boolean lockLost;
  private volatile boolean unflushed;

  /** Takes over one use of the file. */
  OpenHandle(
      SharedFile file,
      OpenInodes open,
      AttributeWriter attributes,
      Waiter waiter,
      OpenMode access) {
    this.file = file;
    this.open = open;
    this.attributes = attributes;
    this.waiter = waiter;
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
    CompletableFuture<?> refreshed = file.refreshAttributes();
    content().stat(FileSystem.MAX_AGE);
    waiter.await(refreshed);
    return knownStat();
  }

  @Override
  public Stat knownStat() throws IOException {
    return file.stat(Stats.ANY_AGE);
  }

  @Override
  public Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException {
    attributes.apply(file.inode(), changing(), changes);
    return knownStat();
  }

  @Override
  public int read(Caller caller, long offset, ByteBuffer into) throws IOException {
    return usable().read(offset, into);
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
    return changing().copyFrom(source.content(), sourceOffset, offset, length);
  }

  @Override
  public void sync() throws IOException {
    unflushed = false;
    ContentException loss;
    try {
      file.commit();
    } finally {
      loss = unreportedLoss.getAndSet(null);
    }
    if (loss != null) {
      throw loss;
    }
    usable();
  }

  @Override
  public void flush(long lockOwner) throws IOException {
    LockOwner owner = new LockOwner(lockOwner, false);
    if (file.locks().holds(owner)) {
      file.locks().unlock(owner, 0, Long.MAX_VALUE);
    }
    file.locks().forget(owner, this);
    if (access.changes()) {
      sync();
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
    if (file.locks().holds(owner)) {
      file.locks().unlock(owner, first, last);
    }
    usable();
  }

  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try {
      unlockAll(file.locks().ownersThrough(this).iterator());
      if (unflushed) {
        file.commit();
      }
    } finally {
      file.remove(this);
      open.release(file.inode());
    }
  }

  /** The content, for a change. */
  FileContent changing() throws IOException {
    unflushed = true;
    return usable();
  }

  boolean isUnflushed() {
    return unflushed;
  }

  void lostChanges(ContentException loss) {
    if (access.changes()) {
      unreportedLoss.set(loss);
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

  private FileContent usable() throws ErrnoException {
    file.noticeLostSession();
    if (lockLost) {
      throw new ErrnoException(
          Errno.EIO, "the lock on " + file.inode() + " ended with the lease; open the file again");
    }
    return content();
  }
}
