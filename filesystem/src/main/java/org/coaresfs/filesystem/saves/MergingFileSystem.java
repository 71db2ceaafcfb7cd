package org.coaresfs.filesystem.saves;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.AttributeChanges;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.saves.Bases.Base;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.codec.Bytes;

/** A file system on which saves are merged. Thread-safe: each of its parts guards itself. */
public final class MergingFileSystem extends ForwardingFileSystem implements Closeable {
  private final Updater updater;
  private final Bases bases = new Bases();
  private final Backups backups = new Backups(bases);
  private final SavedFiles files;
  private final Opener opener;
  private final SaveTimer timer;

  /** Lies over the updater's file system. */
  public MergingFileSystem(Updater updater) {
    super(updater.files());
    this.updater = updater;
    this.files = new SavedFiles(updater, bases);
    this.opener = new Opener(plain, bases, backups, files);
    this.timer = new SaveTimer(files);
  }

  @Override
  public FileHandle open(Caller caller, long inode, OpenMode access, Admission admission)
      throws IOException {
    return opener.open(caller, inode, access, admission);
  }

  @Override
  public FileHandle create(Caller caller, long parent, Bytes name, int mode, OpenMode access)
      throws IOException {
    return opener.create(caller, name(parent, name), mode, access);
  }

  @Override
  public Rename.Moved rename(Caller caller, Rename rename) throws IOException {
    Name from = name(rename.parent(), rename.name());
    Name to = name(rename.newParent(), rename.newName());
    Optional<Base> base = bases.of(to);
    if (base.isPresent()
        && rename.mode() == RenameMode.REPLACE
        && rename.expectedTarget().isEmpty()
        && !from.equals(to)) {
      Optional<Rename.Moved> saved = save(caller, rename, from, to, base.get());
      if (saved.isPresent()) {
        return saved.get();
      }
    }
    Rename.Moved moved = plain.rename(caller, rename);
    backups.renamed(caller, from, to, moved.inode());
    bases.move(from, to);
    files.renamed(moved.inode(), to);
    return moved;
  }

  @Override
  public void unlink(Caller caller, long parent, Bytes name) throws IOException {
    plain.unlink(caller, parent, name);
    bases.forget(name(parent, name));
  }

  @Override
  public Stat setAttributes(Caller caller, long inode, AttributeChanges changes)
      throws IOException {
    Optional<SavedFile> file = files.acquire(inode);
    if (file.isEmpty()) {
      return plain.setAttributes(caller, inode, changes);
    }
    try {
      Stat stat = file.get().use(null, () -> plain.setAttributes(caller, inode, changes));
      if (changes.size().isPresent() && !file.get().showsDraft()) {
        bases.forget(file.get().name());
      }
      return stat;
    } finally {
      files.release(inode);
    }
  }

  @Override
  public Stat lookup(long parent, Bytes name) throws IOException {
    return found(parent, name, plain.lookup(parent, name));
  }

  @Override
  public Stat make(Caller caller, long parent, Bytes name, int mode, long device)
      throws IOException {
    Stat made = plain.make(caller, parent, name, mode, device);
    bases.forget(name(parent, name));
    return found(parent, name, made);
  }

  @Override
  public Stat link(Caller caller, long inode, long parent, Bytes name) throws IOException {
    Stat linked = plain.link(caller, inode, parent, name);
    bases.forget(name(parent, name));
    return linked;
  }

  @Override
  public DirectoryHandle openDirectory(long inode, Admission admission) throws IOException {
    DirectoryHandle directory = plain.openDirectory(inode, admission);
    return new DirectoryHandle() {
      @Override
      public List<Entry> read(long offset, int limit) throws IOException {
        List<Entry> entries = directory.read(offset, limit);
        entries.forEach(entry -> found(inode, entry.name(), entry.stat()));
        return entries;
      }

      @Override
      public void close() {
        directory.close();
      }
    };
  }

  /** Publishes the saves that are still open. The file system below stays open. */
  @Override
  public void close() throws IOException {
    timer.close();
  }

  /** Empty if the source is not a file that a merge may change: one with this name alone. */
  private Optional<Rename.Moved> save(Caller caller, Rename rename, Name from, Name to, Base base)
      throws IOException {
    Optional<FileHandle> found = updater.open(caller, from);
    if (found.isEmpty()) {
      return Optional.empty();
    }
    try (FileHandle source = found.get()) {
      if (source.knownStat().links() > 1) {
        return Optional.empty();
      }
      Optional<SavedFile> open = files.ifOpen(source.inode());
      if (open.isPresent()) {
        open.get().withSave(SaveInPlace::publish);
      }
      try (var save = new SaveByRename(updater, caller, rename, source, base.edition())) {
        Rename.Moved moved = save.run();
        backups.renamed(caller, from, to, moved.inode());
        bases.forget(from);
        bases.remember(to, save.saved());
        files.renamed(moved.inode(), to);
        return Optional.of(moved);
      }
    }
  }

  private Stat found(long parent, Bytes name, Stat stat) {
    if (stat.isRegular()) {
      files.found(stat.inode(), name(parent, name));
    }
    return stat;
  }

  private static Name name(long parent, Bytes name) {
    return new Name(parent, name.compact());
  }
}
