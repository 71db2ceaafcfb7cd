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
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.protocol.codec.Bytes;

/** A file system on which saves are merged. Thread-safe: each of its parts guards itself. */
public final class MergingFileSystem extends ForwardingFileSystem implements Closeable {
  private final ProcessTable processes = ProcessTable.ofThisHost();
  private final Bases bases;
  private final Removals removals;
  private final SavedFiles files;
  private final Opener opener;
  private final Renamer renamer;
  private final SaveTimer timer;

  /** Lies over the updater's file system. */
  public MergingFileSystem(Updater updater) {
    super(updater.files());
    this.bases = new Bases(processes, updater.clock());
    var witness = new Witness(processes, bases, new Versions(updater.comparison()));
    var backups = new Backups(bases);
    this.removals = new Removals(updater, bases);
    this.files = new SavedFiles(updater);
    this.opener = new Opener(plain, witness, backups, removals, files);
    this.renamer = new Renamer(updater, witness, backups, removals, files);
    this.timer = new SaveTimer(files, witness, removals);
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
    return renamer.rename(caller, rename);
  }

  @Override
  public void unlink(Caller caller, long parent, Bytes name) throws IOException {
    Program remover = processes.of(caller);
    Name removed = name(parent, name);
    removals.remove(
        caller,
        remover,
        removed,
        () -> {
          plain.unlink(caller, parent, name);
          return true;
        });
    bases.forget(remover, removed);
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
        bases.forget(processes.of(caller), file.get().name());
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
    bases.forget(processes.of(caller), name(parent, name));
    return found(parent, name, made);
  }

  @Override
  public Stat link(Caller caller, long inode, long parent, Bytes name) throws IOException {
    Stat linked = plain.link(caller, inode, parent, name);
    bases.forget(processes.of(caller), name(parent, name));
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
