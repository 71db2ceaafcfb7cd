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
import org.coaresfs.filesystem.saves.Bases.Base;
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
    Optional<Base> baseForSave(Caller caller, SavedFile file);

    void release(long inode);
  }

  private interface Change {
    void run() throws IOException;
  }

  private final FileHandle plain;
  private final SavedFile file;
  private final Mount mount;
  private final AtomicBoolean wasRead = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Whether it has made changes outside a save, which the base does not have yet. */
  private final AtomicBoolean wrotePlainly = new AtomicBoolean();

  MergingHandle(FileHandle plain, SavedFile file, Mount mount) {
    this.plain = plain;
    this.file = file;
    this.mount = mount;
  }

  void beginSave(Caller caller, Base base, Optional<FileVersion> displaced) throws IOException {
    file.beginSave(caller, plain, base, displaced);
    wrotePlainly.set(false);
  }

  /** The open itself has emptied or created the file. */
  void changedByOpen() {
    wrotePlainly.set(true);
  }

  @Override
  public int read(Caller caller, long offset, ByteBuffer into) throws IOException {
    SavedFile.Call<Integer> read =
        () -> {
          if (!wasRead.getAndSet(true) || offset == 0) {
            // Before the read, which may move on: too new a base would undo what came between.
            file.seenThrough(plain);
          }
          return plain.read(caller, offset, into);
        };
    return access().write() ? file.use(plain, read) : read.run();
  }

  @Override
  public Stat setAttributes(Caller caller, AttributeChanges changes) throws IOException {
    if (changes.size().equals(OptionalLong.of(0))) {
      Optional<Base> base = mount.baseForSave(caller, file);
      if (base.isPresent()) {
        beginSave(caller, base.get(), Optional.empty());
        return file.use(plain, () -> plain.setAttributes(caller, withoutSize(changes)));
      }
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
      merging.file.seenThrough(merging.plain);
      from = merging.plain;
    }
    FileHandle plainSource = from;
    return changing(() -> plain.copyFrom(plainSource, sourceOffset, offset, length));
  }

  @Override
  public void sync() throws IOException {
    file.withSave(SaveInPlace::publish);
    plain.sync();
    noteWrites();
  }

  @Override
  public void flush(long lockOwner) throws IOException {
    try {
      if (access().write()) {
        file.withSave(SaveInPlace::flush);
      }
    } finally {
      plain.flush(lockOwner);
    }
    noteWrites();
  }

  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try (plain) {
      if (access().write()) {
        file.closing(plain);
      }
      if (wrotePlainly.get()) {
        plain.sync();
        noteWrites();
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
          wrotePlainly.set(!file.showsDraft());
          return call.run();
        });
  }

  /** This mount's own ordinary writes are nothing to merge a later save with. */
  private void noteWrites() throws IOException {
    if (wrotePlainly.getAndSet(false)) {
      file.seenThrough(plain);
    }
  }

  private static AttributeChanges withoutSize(AttributeChanges all) {
    return new AttributeChanges(
        all.mode(), all.uid(), all.gid(), OptionalLong.empty(), all.accessed(), all.modified());
  }
}
