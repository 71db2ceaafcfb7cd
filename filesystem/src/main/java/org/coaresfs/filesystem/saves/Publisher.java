package org.coaresfs.filesystem.saves;

import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.update.ConflictCopy;
import org.coaresfs.filesystem.update.DisplacedCopy;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.fragmentation.merge.Rebase;
import org.coaresfs.fragmentation.merge.Rebase.Committed;
import org.coaresfs.fragmentation.merge.Rebase.Merged;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits the successive states of one save in place. Guarded by its {@link SavedFile}'s lock.
 *
 * <p>Nobody can tell whether a flush is a save's last: each command in {@code { a; b; } > file}
 * flushes. Half a file looks as if its rest were deleted, which conflicts with any edit there. So
 * each state is merged afresh with the version that the first one met, and takes the place of the
 * merge before it. A conflict that the rest of the save resolves leaves no trace.
 */
final class Publisher implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

  private final Updater updater;
  private final Caller writer;
  private final Save save;
  private final DisplacedCopy displaced;
  private FileHandle target;

  /** The file as this save first met it, if others had changed it or it may be displaced. */
  private @Nullable FileVersion theirs;

  private FileVersion.@Nullable Hold theirBlocks;

  /** The last merge, without what others have saved on top of it since. */
  private @Nullable Edition published;

  /** Whether a writer who came during this save has won a conflict, which nothing can take back. */
  private boolean lostMeanwhile;

  private @Nullable ConflictCopy copy;

  Publisher(Updater updater, Save save, long inode) throws IOException {
    this.updater = updater;
    this.writer = save.caller();
    this.save = save;
    this.displaced = new DisplacedCopy(updater, writer);
    this.target = updater.files().open(writer, inode, OpenMode.READ, Admission.ANY);
  }

  /** For a save into a new file, after the one that others changed was renamed to a backup. */
  void succeed(FileVersion former) throws IOException {
    meet(former);
    published = Edition.EMPTY;
  }

  /**
   * Merges and commits a state, and returns the base for the next save under the name.
   *
   * @param writersLocks checks the locks of those who wrote it, before each attempt
   */
  FileVersion publish(Name name, FileVersion state, CommitCheck writersLocks) throws IOException {
    CommitCheck check =
        () -> {
          writersLocks.run();
          // Whoever emptied the file may have written nothing.
          updater.files().admitChange(writer);
        };
    Edition mine = Edition.of(state);
    Save.Plan plan = save.plan(updater, mine);
    for (int replaced = 0; ; replaced++) {
      Updater.checkReplacements(replaced, name);
      Outcome outcome =
          published == null
              ? first(name, plan, state, check)
              : again(name, plan, published, state, check);
      Optional<FileHandle> successor = updater.openSuccessor(writer, name, target);
      if (successor.isEmpty()) {
        updateCopy(name, mine, outcome.conflict() || lostMeanwhile);
        return outcome.nextBase();
      }
      FileHandle former = target;
      target = successor.get();
      published = null;
      former.close();
      logDisplaced(displaced);
      displaced.close();
    }
  }

  @Override
  public void close() throws IOException {
    logDisplaced(displaced);
    forgetTheirs();
    try (FileHandle closing = target;
        displaced) {
      if (copy != null) {
        copy.close();
      }
    }
  }

  private record Outcome(boolean conflict, FileVersion nextBase) {}

  private Outcome first(Name name, Save.Plan plan, FileVersion state, CommitCheck check)
      throws IOException {
    forgetTheirs();
    Committed committed =
        plan.rebase()
            .commit(
                target.content(),
                state.times().modified(),
                met -> {
                  if (keepIfDisplaced(name, plan, met) || save.isUncertain()) {
                    meet(met);
                  }
                },
                check);
    Merged merged = committed.merged();
    if (merged.merge().isPresent()) {
      meet(merged.theirs());
    }
    published = new Edition(committed.version().contentId(), merged.extents());
    return new Outcome(
        merged.hasConflicts(), merged.merge().isEmpty() ? committed.version() : state);
  }

  private Outcome again(
      Name name, Save.Plan plan, Edition previous, FileVersion state, CommitCheck check)
      throws IOException {
    Edition mine = plan.mine();
    boolean displaces = theirs != null && keepIfDisplaced(name, plan, theirs);
    Merged merged = theirs == null ? null : plan.rebase().onto(theirs);
    boolean isMine = merged == null || merged.merge().isEmpty();
    Edition next = merged == null ? mine : new Edition(mine.contentId(), merged.extents());
    Optional<Instant> modified = isMine ? state.times().modified() : Optional.empty();
    Committed committed =
        updater
            .rebase(previous, next)
            .commit(target.content(), modified, Rebase.Precaution.NONE, check);
    boolean undisturbed = committed.merged().merge().isEmpty();
    lostMeanwhile |= committed.merged().hasConflicts();
    published = undisturbed ? new Edition(committed.version().contentId(), next.extents()) : next;
    if (theirs != null && !displaces && !committed.merged().hasConflicts()) {
      displaced.withdraw();
    }
    return new Outcome(
        merged != null && merged.hasConflicts(),
        isMine && undisturbed ? committed.version() : state);
  }

  private boolean keepIfDisplaced(Name name, Save.Plan plan, FileVersion met) throws IOException {
    if (!plan.displaces(met)) {
      return false;
    }
    displaced.keep(name, target.knownStat(), met);
    return true;
  }

  private void meet(FileVersion version) throws IOException {
    FileVersion.Hold held = version.hold();
    forgetTheirs();
    theirBlocks = held;
    theirs = version;
  }

  private void forgetTheirs() {
    if (theirBlocks != null) {
      theirBlocks.close();
    }
    theirBlocks = null;
    theirs = null;
  }

  private void updateCopy(Name name, Edition mine, boolean conflict) throws IOException {
    if (conflict) {
      if (copy == null) {
        copy = ConflictCopy.create(updater, writer, name, target.knownStat());
        logConflict(name, copy);
      }
      copy.keep(mine);
    } else if (copy != null) {
      try (ConflictCopy needless = copy) {
        copy = null;
        needless.withdraw();
        LOG.warn("The rest of the save resolved the conflict in {}; its copy is removed", name);
      }
    }
  }

  static void logDisplaced(DisplacedCopy copy) {
    copy.name()
        .ifPresent(
            name ->
                LOG.warn(
                    "A save may not have known the version that it replaced, which is now {}",
                    name));
  }

  static void logConflict(Name name, ConflictCopy copy) {
    LOG.warn(
        "Save conflict in {}: the earlier change stands, and the later version goes to '{}'",
        name,
        copy.name().bytes().toUtf8());
  }
}
