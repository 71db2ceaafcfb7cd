package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.update.ConflictCopy;
import org.coaresfs.filesystem.update.DisplacedCopy;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.fragmentation.merge.Rebase;
import org.coaresfs.fragmentation.merge.Rebase.Merged;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A new file being renamed over an old one. The merge is committed to the new file first, and the
 * rename then happens only if the name still leads to the file that was merged. A crash in between
 * loses nothing: a conflict copy is made before the new file is changed. Owned by the saving
 * thread.
 */
final class SaveByRename implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SaveByRename.class);

  private final Updater updater;
  private final Caller writer;
  private final Rename request;
  private final Name name;
  private final FileHandle source;
  private final FileVersion saved;
  private final Edition mine;
  private final Save.Plan plan;

  private FileVersion inSource;
  private FileVersion.@Nullable Hold myBlocks;
  private boolean copied;

  SaveByRename(Updater updater, Save save, Rename request, FileHandle source) throws IOException {
    this.updater = updater;
    this.writer = save.caller();
    this.request = request;
    this.name = new Name(request.newParent(), request.newName());
    this.source = source;
    source.content().commit();
    this.saved = source.content().committed();
    this.mine = Edition.of(saved);
    this.plan = save.plan(updater, mine);
    this.inSource = saved;
  }

  /** What the writer saved, without the changes of others: the base for the next save. */
  FileVersion saved() {
    return saved;
  }

  Rename.Moved run() throws IOException {
    for (int replaced = 0; ; replaced++) {
      Updater.checkReplacements(replaced, name);
      Optional<FileHandle> found = updater.open(writer, name);
      if (found.isEmpty()) {
        return updater.files().rename(writer, request);
      }
      try (FileHandle target = found.get();
          var displaced = new DisplacedCopy(updater, writer)) {
        FileVersion theirs = target.content().committed();
        if (plan.displaces(theirs)) {
          displaced.keep(name, target.knownStat(), theirs);
          Publisher.logDisplaced(displaced);
        }
        mergeIntoSource(plan.rebase().onto(theirs), target);
        Optional<Rename.Moved> moved = renameOver(target);
        if (moved.isPresent()) {
          carryOverLateChanges(target, theirs);
          return moved.get();
        }
      }
    }
  }

  @Override
  public void close() {
    if (myBlocks != null) {
      myBlocks.close();
    }
  }

  private void mergeIntoSource(Merged merged, FileHandle target) throws IOException {
    if (myBlocks == null) {
      if (merged.merge().isEmpty()) {
        return;
      }
      myBlocks = saved.hold();
    }
    if (merged.hasConflicts() && !copied) {
      keepCopy(mine, target);
      copied = true;
    }
    inSource =
        source
            .content()
            .replace(
                inSource.contentId(),
                merged.extents(),
                Optional.empty(),
                () -> updater.files().admitChange(writer))
            .orElseThrow(
                () -> new IOException("the new " + name + " changed during its rename; try again"));
  }

  private Optional<Rename.Moved> renameOver(FileHandle target) throws IOException {
    Rename guarded =
        new Rename(
            request.parent(),
            request.name(),
            request.newParent(),
            request.newName(),
            request.mode(),
            OptionalLong.of(target.inode()));
    try {
      return Optional.of(updater.files().rename(writer, guarded));
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ESTALE) {
        throw e;
      }
      return Optional.empty();
    }
  }

  /** See {@link Updater}. The rename has happened, so a failure here must not be its answer. */
  private void carryOverLateChanges(FileHandle replaced, FileVersion merged) {
    try {
      replaced.content().refresh();
      FileVersion latest = replaced.content().committed();
      if (latest.contentId() != merged.contentId()) {
        Edition late = Edition.of(latest);
        Rebase lateChanges = updater.rebase(Edition.ofFormer(merged), late);
        if (updater.commit(writer, name, source, lateChanges).merged().hasConflicts()) {
          keepCopy(late, replaced);
        }
      }
    } catch (IOException e) {
      LOG.error("A save by another host during the rename to {} may not be in it", name, e);
    }
  }

  private void keepCopy(Edition edition, FileHandle like) throws IOException {
    try (ConflictCopy copy = ConflictCopy.create(updater, writer, name, like.knownStat())) {
      copy.keep(edition);
      Publisher.logConflict(name, copy);
    }
  }
}
