package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.saves.Removals.Removal;
import org.coaresfs.filesystem.update.DisplacedCopy;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.codec.Bytes;

/** Renames files, and decides which of those calls end a save. Thread-safe. */
record Renamer(
    Updater updater, Witness witness, Backups backups, Removals removals, SavedFiles files) {
  private record Move(Caller caller, Program mover, Rename request, Name from, Name to) {}

  Rename.Moved rename(Caller caller, Rename request) throws IOException {
    Name from = new Name(request.parent(), request.name().compact());
    Name to = new Name(request.newParent(), request.newName().compact());
    if (from.equals(to)) {
      return updater.files().rename(caller, request);
    }
    var move = new Move(caller, witness.processes().of(caller), request, from, to);
    return request.mode() == RenameMode.EXCHANGE
        ? run(move)
        : removals.remove(caller, move.mover(), from, () -> run(move));
  }

  private Rename.Moved run(Move move) throws IOException {
    try (Removal removal = removals.take(move.mover(), move.to()).orElse(null)) {
      // To move aside a file that was read is no save, although that name was used before.
      if (Backups.isBackupOf(move.to(), move.from())
          || (removal != null && witness.bases().ownedBy(move.mover(), move.from()).isPresent())) {
        return plainly(move);
      }
      Optional<Basis> basis = removal == null ? basisOverFile(move) : Optional.of(removal.basis());
      Optional<FileHandle> found =
          basis.isEmpty() ? Optional.empty() : updater.open(move.caller(), move.from());
      if (found.isEmpty()) {
        return plainly(move);
      }
      try (FileHandle source = found.get()) {
        return save(move, basis.orElseThrow(), source, Optional.ofNullable(removal));
      }
    }
  }

  private Optional<Basis> basisOverFile(Move move) {
    Rename request = move.request();
    return request.mode() == RenameMode.NO_REPLACE || request.expectedTarget().isPresent()
        ? Optional.empty()
        : witness.bases().of(move.mover(), move.to());
  }

  private Rename.Moved save(Move move, Basis basis, FileHandle source, Optional<Removal> removal)
      throws IOException {
    Optional<SavedFile> open = files.ifOpen(source.inode());
    if (open.isPresent()) {
      open.get().withSave(SaveInPlace::publish);
    }
    var save = new Save(witness, move.caller(), move.mover(), basis);
    // A merge changes the source, which it may only if that has no other name and is no restore.
    return removal.isEmpty()
            && !move.request().name().startsWith(Bytes.utf8(Past.UNFINISHED))
            && move.request().mode() == RenameMode.REPLACE
            && source.knownStat().links() <= 1
        ? merge(move, save, source)
        : replace(move, save.withoutMerging(), source, removal);
  }

  private Rename.Moved merge(Move move, Save save, FileHandle source) throws IOException {
    try (var renaming = new SaveByRename(updater, save, move.request(), source)) {
      Rename.Moved moved = renaming.run();
      note(move, moved);
      save.done(move.to(), renaming.saved());
      return moved;
    }
  }

  private Rename.Moved replace(Move move, Save save, FileHandle source, Optional<Removal> removal)
      throws IOException {
    source.content().commit();
    FileVersion saved = source.content().committed();
    Save.Plan plan = save.plan(updater, Edition.of(saved));
    Optional<FileVersion> removed = removal.flatMap(Removal::unknownVersion);
    if (removed.isPresent()) {
      keepIfDisplaced(move, plan, removal.orElseThrow().stat(), removed.get());
    }
    if (move.request().mode() != RenameMode.NO_REPLACE) {
      try (FileHandle target = updater.open(move.caller(), move.to()).orElse(null)) {
        if (target != null) {
          keepIfDisplaced(move, plan, target.knownStat(), target.content().committed());
        }
      }
    }
    Rename.Moved moved = plainly(move);
    save.done(move.to(), saved);
    return moved;
  }

  private void keepIfDisplaced(Move move, Save.Plan plan, Stat like, FileVersion theirs)
      throws IOException {
    if (plan.displaces(theirs)) {
      try (var copy = new DisplacedCopy(updater, move.caller())) {
        copy.keep(move.to(), like, theirs);
        Publisher.logDisplaced(copy);
      }
    }
  }

  private Rename.Moved plainly(Move move) throws IOException {
    Rename.Moved moved = updater.files().rename(move.caller(), move.request());
    backups.renamed(move.mover(), move.from(), move.to(), moved.inode());
    witness.bases().move(move.mover(), move.from(), move.to());
    files.renamed(moved.inode(), move.to());
    return moved;
  }

  private void note(Move move, Rename.Moved moved) {
    backups.renamed(move.mover(), move.from(), move.to(), moved.inode());
    witness.bases().forget(move.mover(), move.from());
    files.renamed(moved.inode(), move.to());
  }
}
