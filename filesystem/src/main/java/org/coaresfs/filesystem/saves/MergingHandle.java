package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.LockAttempt;
import org.coaresfs.filesystem.LockRange;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.sessions.LockOwner;

/**
 * An open file that notes what is read and written, and makes emptying it the start of a save.
 * Thread-safe: its flags are atomic, and the rest is its {@link SavedFile}'s.
 */
final class MergingHandle implements FileHandle, FileHandle.Locks {
  /** What a handle needs of the mount. */
  interface Mount {
    Optional<Save> saveFor(Caller caller, SavedFile file) throws IOException;

    void release(long inode);
  }

  private interface Change {
    void run() throws IOException;
  }

  private final FileHandle plain;
  private final SavedFile file;
  private final Mount mount;
  private final Sighting sighting;
  private final AtomicBoolean closed = new AtomicBoolean();
  private volatile Runnable whenClosed = () -> {};

  MergingHandle(FileHandle plain, SavedFile file, Mount mount, Sighting sighting) {
    this.plain = plain;
    this.file = file;
    this.mount = mount;
    this.sighting = sighting;
  }

  Sighting sighting() {
    return sighting;
  }

  /** Runs at each flush, since the kernel reports the last close late, and at that close. */
  void whenClosed(Runnable action) {
    whenClosed = action;
  }

  /** Empties the file for this mount alone, unless there is no save to begin or to join. */
  boolean beginSave(Optional<Save> save) throws IOException {
    if (save.isPresent()) {
      file.beginSave(save.get(), plain, Optional.empty());
    } else if (!file.joinSave(plain)) {
      return false;
    }
    sighting.saving();
    return true;
  }

  /** Begins a save into a new file, which has taken the name of one that held this. */
  void succeed(Save save, Optional<FileVersion> displaced) throws IOException {
    file.beginSave(save, plain, displaced);
    sighting.saving();
  }

  /** An open for reading alone counts as a read by itself. */
  @Override
  public boolean watchesReads() {
    return access().read() && access().write();
  }

  @Override
  public int read(Caller caller, long offset, ByteBuffer into) throws IOException {
    sighting.reading(offset == 0);
    return access().write()
        ? file.use(plain, () -> plain.read(caller, offset, into))
        : plain.read(caller, offset, into);
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    return plain.seekData(offset);
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    return plain.seekHole(offset);
  }

  @Override
  public Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException {
    if (changes.size().equals(OptionalLong.of(0))) {
      if (beginSave(mount.saveFor(caller, file))) {
        return file.use(plain, () -> plain.setAttributes(caller, withoutSize(changes)));
      }
      sighting.emptied();
    }
    return changes.size().isPresent()
        ? changing(() -> plain.setAttributes(caller, changes))
        : file.use(null, () -> plain.setAttributes(caller, changes));
  }

  @Override
  public void write(long offset, ByteBuffer data) throws IOException {
    change(() -> plain.write(offset, data));
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    change(() -> plain.append(data));
  }

  @Override
  public void punch(long offset, long length) throws IOException {
    change(() -> plain.punch(offset, length));
  }

  @Override
  public void extend(long leastSize) throws IOException {
    change(() -> plain.extend(leastSize));
  }

  @Override
  public long copyFrom(FileHandle source, long sourceOffset, long offset, long length)
      throws IOException {
    FileHandle from = source;
    if (source instanceof MergingHandle merging) {
      merging.sighting.reading(sourceOffset == 0);
      from = merging.plain;
    }
    FileHandle plainSource = from;
    return changing(() -> plain.copyFrom(plainSource, sourceOffset, offset, length));
  }

  @Override
  public void sync() throws IOException {
    file.withSave(SaveInPlace::publish);
    plain.sync();
    sighting.committed();
  }

  @Override
  public void flush(long lockOwner) throws IOException {
    whenClosed.run();
    try {
      if (access().write()) {
        file.withSave(SaveInPlace::flush);
      }
    } finally {
      plain.flush(lockOwner);
    }
    sighting.committed();
  }

  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    whenClosed.run();
    try (plain) {
      if (access().write()) {
        file.closing(plain);
      }
      if (sighting.hasChanges()) {
        plain.sync();
        sighting.committed();
      }
    } finally {
      mount.release(inode());
    }
  }

  @Override
  public void unlock(LockOwner owner, long first, long last) throws IOException {
    file.withSave(SaveInPlace::publish);
    plain.locks().unlock(owner, first, last);
  }

  @Override
  public LockAttempt lock(LockOwner owner, LockRange wanted, boolean wait) throws IOException {
    sighting.locked();
    return plain.locks().lock(owner, wanted, wait);
  }

  @Override
  public Optional<LockRange> obstacle(LockOwner owner, LockRange wanted) throws IOException {
    return plain.locks().obstacle(owner, wanted);
  }

  @Override
  public Locks locks() {
    return this;
  }

  @Override
  public long inode() {
    return plain.inode();
  }

  @Override
  public OpenMode access() {
    return plain.access();
  }

  @Override
  public FileContent content() {
    return plain.content();
  }

  @Override
  public Stat stat() throws IOException {
    return plain.stat();
  }

  @Override
  public Stat knownStat() throws IOException {
    return plain.knownStat();
  }

  private void change(Change change) throws IOException {
    changing(
        () -> {
          change.run();
          return true;
        });
  }

  private <T> T changing(SavedFile.Call<T> call) throws IOException {
    return file.use(
        plain,
        () -> {
          sighting.changing();
          return call.run();
        });
  }

  private static AttributeChanges withoutSize(AttributeChanges all) {
    return new AttributeChanges(
        all.mode(), all.uid(), all.gid(), OptionalLong.empty(), all.accessed(), all.modified());
  }
}
