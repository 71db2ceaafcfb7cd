package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.saves.Backups.Backup;
import org.coaresfs.filesystem.saves.Removals.Removal;
import org.coaresfs.filesystem.update.Name;

/** Opens and creates files, and decides which of those calls begin a save. Thread-safe. */
record Opener(
    FileSystem plain, Witness witness, Backups backups, Removals removals, SavedFiles files)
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
    Program opener = witness.processes().of(caller);
    boolean saves =
        access.write()
            && access.truncate()
            && (file.showsDraft() || witness.bases().of(opener, file.name()).isPresent());
    OpenMode granted = saves ? new OpenMode(access.read(), true, access.append(), false) : access;
    MergingHandle handle;
    try {
      handle = handle(plain.open(caller, inode, granted, admission), file, opener);
    } catch (IOException | RuntimeException e) {
      files.release(inode);
      throw e;
    }
    return started(
        handle,
        () -> {
          if (saves && handle.beginSave(saveFor(caller, opener, file))) {
            return;
          }
          if (access.truncate()) {
            emptyPlainly(handle, saves);
          } else if (!access.write()) {
            handle.whenClosed(backups.opening(opener, file.name()));
            // The kernel asks for no bytes of an empty file, nor of one whose pages it still has.
            handle.sighting().reading(true);
          }
        });
  }

  FileHandle create(Caller caller, Name name, int mode, OpenMode access) throws IOException {
    Program creator = witness.processes().of(caller);
    FileHandle created = plain.create(caller, name.parent(), name.bytes(), mode, access);
    files.found(created.inode(), name);
    witness.bases().forget(creator, name);
    backups.created(creator, name);
    MergingHandle handle = handle(created, files.acquire(created.inode()).orElseThrow(), creator);
    Optional<Backup> backup =
        backups.take(creator, name).filter(made -> made.displacedInode().isPresent());
    return started(
        handle,
        () -> {
          handle.sighting().emptied();
          try (Removal removal = removals.take(creator, name).orElse(null)) {
            if (backup.isPresent() && access.write()) {
              var save = new Save(witness, caller, creator, backup.get().basis());
              succeed(save, handle, backup.get());
            } else if (removal != null && access.write() && !access.append()) {
              var save = new Save(witness, caller, creator, removal.basis());
              handle.succeed(save.withoutMerging(), removal.unknownVersion());
            }
          }
        });
  }

  @Override
  public Optional<Save> saveFor(Caller caller, SavedFile file) throws IOException {
    return saveFor(caller, witness.processes().of(caller), file);
  }

  @Override
  public void release(long inode) {
    files.release(inode);
  }

  private Optional<Save> saveFor(Caller caller, Program saver, SavedFile file) throws IOException {
    Optional<Basis> basis =
        backups
            .take(saver, file.name())
            .map(Backup::basis)
            .or(() -> witness.bases().of(saver, file.name()));
    return basis.isEmpty()
        ? Optional.empty()
        : Optional.of(new Save(witness, caller, saver, basis.get()));
  }

  private MergingHandle handle(FileHandle opened, SavedFile file, Program opener) {
    return new MergingHandle(opened, file, this, new Sighting(witness, opener, file, opened));
  }

  /** {@code stillFull} is for a base that was forgotten while the file was being opened. */
  private static void emptyPlainly(MergingHandle handle, boolean stillFull) throws IOException {
    if (stillFull) {
      handle.content().resize(0);
    }
    handle.sighting().emptied();
  }

  private void succeed(Save save, MergingHandle handle, Backup backup) throws IOException {
    long inode = backup.displacedInode().getAsLong();
    try (FileHandle displaced = plain.open(save.caller(), inode, OpenMode.READ, Admission.ANY)) {
      handle.succeed(save, Optional.of(displaced.content().committed()));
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
