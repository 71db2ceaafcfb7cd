package org.coaresfs.filesystem.update;

import java.io.IOException;
import java.time.Clock;
import java.util.Optional;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.HostName;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.merge.Comparison;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.fragmentation.merge.Rebase;
import org.coaresfs.fragmentation.merge.Rebase.Committed;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.BlockSizes;

/**
 * Merges updates into whichever file has a name. Thread-safe.
 *
 * <p>A commit and a rename are not ordered against each other, so an update can land in a file that
 * is being replaced. Both sides therefore look again afterwards: the updater at the name, and the
 * one who renames at the replaced file. At least one sees the other, and a change that both carry
 * over is merged once.
 *
 * @param host the name of this host in conflict copies
 */
public record Updater(
    FileSystem files, ContentStore contents, Division division, String host, Clock clock) {
  /** Bounds every loop that goes round only because another host replaced a file. */
  public static final int MAX_REPLACEMENTS = 1000;

  public static Updater of(Volume volume) {
    BlockSizes sizes = volume.view().blockSizes();
    return new Updater(
        volume.fileSystem(),
        volume.contents(),
        new Division(sizes.minBytes(), sizes.averageBytes(), sizes.maxBytes()),
        HostName.read(),
        Clock.systemUTC());
  }

  /** A merge that leaves binary files intact. */
  public Rebase rebase(Edition base, Edition mine) {
    return new Rebase(contents, division, base, mine).by(Rebase.Rule.INTACT);
  }

  public Comparison comparison() {
    return new Comparison(contents, division);
  }

  /** Commits into an open file, and then into each file that has replaced it under the name. */
  public Committed commit(Caller caller, Name name, FileHandle file, Rebase rebase)
      throws IOException {
    Committed committed = rebase.commit(file.content(), Optional.empty());
    Optional<FileHandle> successor = openSuccessor(caller, name, file);
    for (int replaced = 0; successor.isPresent(); replaced++) {
      try (FileHandle next = successor.get()) {
        checkReplacements(replaced, name);
        committed = rebase.commit(next.content(), Optional.empty());
        successor = openSuccessor(caller, name, next);
      }
    }
    return committed;
  }

  /** The file that has taken the name from this one, unless this one lives on under another. */
  public Optional<FileHandle> openSuccessor(Caller caller, Name name, FileHandle file)
      throws IOException {
    return files.revalidate(file.inode()).links() > 0 ? Optional.empty() : open(caller, name);
  }

  /** The regular file that has the name, if there is one. */
  public Optional<FileHandle> open(Caller caller, Name name) throws IOException {
    for (int replaced = 0; ; replaced++) {
      checkReplacements(replaced, name);
      Optional<Stat> found = find(name).filter(Stat::isRegular);
      if (found.isEmpty()) {
        return Optional.empty();
      }
      try {
        return Optional.of(files.open(caller, found.get().inode(), OpenMode.READ, Admission.ANY));
      } catch (ErrnoException e) {
        if (e.errno() != Errno.ENOENT && e.errno() != Errno.ESTALE) {
          throw e;
        }
      }
    }
  }

  public Optional<Stat> find(Name name) throws IOException {
    try {
      return Optional.of(files.lookup(name.parent(), name.bytes()));
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ENOENT) {
        throw e;
      }
      return Optional.empty();
    }
  }

  public static void checkReplacements(int count, Name name) throws IOException {
    if (count >= MAX_REPLACEMENTS) {
      throw new IOException("other hosts keep replacing " + name + "; try again");
    }
  }
}
