package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.saves.Backups.Backup;
import org.coaresfs.filesystem.saves.Bases.Base;
import org.coaresfs.filesystem.update.Name;

/** Opens and creates files, and decides which of those calls begin a save. Thread-safe. */
record Opener(FileSystem plain, Bases bases, Backups backups, SavedFiles files)
    implements MergingHandle.Mount {
  private interface Start {
    void run() throws IOException;
  }

  FileHandle open(Caller caller, long inode, OpenMode access, Admission admission)
      throws IOException {
    Optional<SavedFile> named = files.acquire(inode);
    if (named.isEmpty()) {
      return plain.open(caller, inode, access, admission);
    }
    SavedFile file = named.get();
    boolean saves = access.write() && access.truncate() && bases.of(file.name()).isPresent();
    OpenMode granted = saves ? new OpenMode(access.read(), true, access.append(), false) : access;
    MergingHandle handle;
    try {
      handle = new MergingHandle(plain.open(caller, inode, granted, admission), file, this);
    } catch (IOException | RuntimeException e) {
      files.release(inode);
      throw e;
    }
    return started(
        handle,
        () -> {
          Optional<Base> base = saves ? baseForSave(caller, file) : Optional.empty();
          if (base.isPresent()) {
            handle.beginSave(caller, base.get(), Optional.empty());
          } else if (access.truncate()) {
            emptyPlainly(handle, saves);
          } else if (access.read() && mayBeReadUnseen(handle, file)) {
            file.seenThrough(handle);
          }
        });
  }

  FileHandle create(Caller caller, Name name, int mode, OpenMode access) throws IOException {
    FileHandle created = plain.create(caller, name.parent(), name.bytes(), mode, access);
    files.found(created.inode(), name);
    bases.forget(name);
    backups.created(caller, name);
    var handle = new MergingHandle(created, files.acquire(created.inode()).orElseThrow(), this);
    handle.changedByOpen();
    Optional<Backup> backup =
        backups.take(caller, name).filter(made -> made.displacedInode().isPresent());
    return backup.isPresent() && access.write()
        ? started(handle, () -> succeed(caller, handle, backup.get()))
        : handle;
  }

  @Override
  public Optional<Base> baseForSave(Caller caller, SavedFile file) {
    return backups.take(caller, file.name()).map(Backup::base).or(() -> bases.of(file.name()));
  }

  @Override
  public void release(long inode) {
    files.release(inode);
  }

  /** The kernel asks for no bytes of an empty file, nor of one whose pages it still has. */
  private boolean mayBeReadUnseen(FileHandle handle, SavedFile file) throws IOException {
    return bases.of(file.name()).isEmpty()
        || (!handle.access().write() && handle.knownStat().size() == 0);
  }

  /** {@code stillFull} is for a base that was forgotten while the file was being opened. */
  private static void emptyPlainly(MergingHandle handle, boolean stillFull) throws IOException {
    if (stillFull) {
      handle.content().truncate(0);
    }
    handle.changedByOpen();
  }

  private void succeed(Caller caller, MergingHandle handle, Backup backup) throws IOException {
    long inode = backup.displacedInode().getAsLong();
    try (FileHandle displaced = plain.open(caller, inode, OpenMode.READ, Admission.ANY)) {
      handle.beginSave(caller, backup.base(), Optional.of(displaced.content().committed()));
    }
  }

  private static FileHandle started(MergingHandle handle, Start start) throws IOException {
    try {
      start.run();
      return handle;
    } catch (IOException | RuntimeException e) {
      try (handle) {
        throw e;
      }
    }
  }
}
