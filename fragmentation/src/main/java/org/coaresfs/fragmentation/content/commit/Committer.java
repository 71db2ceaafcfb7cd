package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.Change;
import org.coaresfs.fragmentation.content.workingcopy.DetachedCopy;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.Layout;
import org.jspecify.annotations.Nullable;

/**
 * The paper's update for POSIX writes: stores the new blocks, replaces the genesis block by a
 * strict cvr-write, and on {@code unchg} replays the changes on the version returned.
 *
 * <p>Commits happen in the register's turn. This object's monitor guards the record of losses.
 */
public final class Committer {
  private final SharedResources resources;
  private final WorkingCopy copy;
  private final FileRegister register;
  private final ContentIds ids;
  private final EarlierVersions earlier;
  private final AtomicLong commitsBegun = new AtomicLong();

  /** The change count up to which all is committed or dropped. Guarded by the turn. */
  private long doneCount;

  private volatile long discardedCount = -1;

  private @Nullable ContentException lastLoss;
  private long losses;
  private long reportedLosses;

  public Committer(SharedResources resources, long inode, WorkingCopy copy) {
    this.resources = resources;
    this.copy = copy;
    this.ids = new ContentIds(inode);
    this.register = new FileRegister(resources, inode, copy, this::lose, this::setAside);
    this.earlier = new EarlierVersions(resources, register);
  }

  public FileRegister register() {
    return register;
  }

  public EarlierVersions earlier() {
    return earlier;
  }

  public long inode() {
    return register.inode();
  }

  long commitsBegun() {
    return commitsBegun.get();
  }

  /** Whether there is nothing to commit and no outcome to learn. */
  boolean isSettled() {
    return copy.isClean() && !register.hasUnresolved();
  }

  /** Whether it is settled, and has never dropped a change. */
  public boolean hasNothingToTell() {
    boolean settled = isSettled();
    synchronized (this) {
      return settled && losses == 0;
    }
  }

  /** Commits, and reports changes that were dropped since the last call began. */
  public void commit() throws IOException {
    long reported = reportedLosses();
    try {
      commitUnattended();
    } catch (ContentException e) {
      reportLossAfter(reported);
      throw e;
    }
    reportLossAfter(reported);
  }

  /** Commits, and leaves any loss for the file's own users to hear of. */
  public void commitUnattended() throws IOException {
    long wanted = copy.changeCount();
    if (!isSettled()) {
      register.turn().run(() -> commitUpTo(wanted));
    }
  }

  /** See {@link FileContent#lastLoss}. */
  public synchronized Optional<ContentException> lastLoss() {
    reportedLosses = losses;
    return Optional.ofNullable(lastLoss);
  }

  /** A draft that stood in for the file has ended uncommitted, with whatever was written to it. */
  public void draftGivenUp(Optional<DetachedCopy> worthKeeping) {
    note(
        new ContentException(
            ContentException.Reason.OUTCOME_UNKNOWN,
            "changes to inode " + inode() + " may be lost: their save could not be committed"));
    worthKeeping.ifPresent(
        content -> resources.setAside().accept(new SetAside(resources, inode(), content)));
  }

  /** Has the next commit drop the changes made so far, unless others follow. */
  public void discard() {
    discardedCount = copy.changeCount();
  }

  /** Commits better blocks for a range, unless its bytes may have changed since they were read. */
  public void commitRecut(long contentId, Change.Recut recut, Uploads blocks) throws IOException {
    register
        .turn()
        .run(
            () -> {
              register.resolve();
              recut(register.base(), contentId, recut, blocks);
            });
  }

  /** See {@link FileContent#fence}. */
  public void fence(long lockIndex) throws IOException {
    register
        .turn()
        .run(
            () -> {
              register.resolve();
              register.refresh();
              CommitRetries.run(
                  resources, register, (base, blocks) -> raiseFence(base, lockIndex, blocks));
            });
  }

  private void commitUpTo(long wanted) throws IOException {
    register.resolve();
    if (copy.changeCount() == discardedCount) {
      copy.drop();
    }
    if (doneCount < wanted && !copy.isClean()) {
      earlier.refreshIfWanted();
    }
    if (doneCount >= wanted || copy.isClean()) {
      return;
    }
    commitsBegun.incrementAndGet();
    long reached = copy.freeze(resources.settings().inlineBytes());

    CommitRetries.run(resources, register, (stale, blocks) -> proposeFrozen(blocks));
    doneCount = reached;
  }

  private boolean proposeFrozen(Uploads blocks) throws IOException {
    FileRegister.Base base;
    WorkingCopy.Outcome outcome;
    synchronized (register) {
      base = register.base();
      if (copy.isClean()) {
        // The version that won the last round has had the changes set aside.
        return true;
      }
      outcome = copy.outcome();
    }
    GenesisBlock old = base.genesis();
    dropUnlessLocksHold(outcome, old);
    boolean empties = !outcome.whole() && ids.isDueToBeEmptied(old, resources.now());
    if (empties || outcome.writesBytes()) {
      earlier.keep(old, empties || outcome.whole());
    }
    if (empties) {
      earlier.awaitKept();
      GenesisBlock emptied = ids.emptied(old, resources.scheduler().randomLong());
      register.propose(base, emptied, FileRegister.Purpose.OTHER, blocks);
      return false;
    }
    copy.awaitFrozenBlocks(outcome.root());
    List<Entry> root = RootShaper.shape(outcome.root(), resources, blocks);
    blocks.awaitStored();
    if (!displacesUnknownWrites(outcome, old)) {
      return propose(base, outcome, root, blocks);
    }
    Uploads held = resources.blocks().hold(old.root());
    SetAside displaced =
        new SetAside(resources, inode(), new DetachedCopy(old.root(), old.times(), List.of(held)));
    boolean lost = false;
    try {
      lost = !propose(base, outcome, root, blocks);
      return !lost;
    } finally {
      if (lost) {
        displaced.close();
      } else {
        // A commit that has failed may still take effect.
        resources.setAside().accept(displaced);
      }
    }
  }

  private boolean propose(
      FileRegister.Base base, WorkingCopy.Outcome outcome, List<Entry> root, Uploads blocks)
      throws IOException {
    GenesisBlock old = base.genesis();
    earlier.awaitKept();
    // The uploads may have outlasted the session.
    dropUnlessLocksHold(outcome, old);
    long contentId = outcome.writesBytes() ? nextContentId(old, outcome) : old.contentId();
    if (outcome.writesBytes()) {
      earlier.proposing(contentId);
    }
    long fence = outcome.reliance().fenceOver(old.fence());
    GenesisBlock genesis = new GenesisBlock(contentId, fence, outcome.times(), root);
    return register.propose(base, genesis, FileRegister.Purpose.CHANGES, blocks);
  }

  /** Whether an emptying would take bytes that a client of the first release has written since. */
  private boolean displacesUnknownWrites(WorkingCopy.Outcome outcome, GenesisBlock old) {
    return outcome.whole()
        && ids.isOfFirstRelease(old.contentId())
        && Entries.allocated(Entries.slice(outcome.root(), 0, old.size())) < old.size();
  }

  private void dropUnlessLocksHold(WorkingCopy.Outcome outcome, GenesisBlock old)
      throws IOException {
    if (!outcome.reliance().holdsAt(old.fence())) {
      String message = "changes to inode " + inode() + " were dropped: their writer lost a lock";
      ContentException loss = new ContentException(ContentException.Reason.LOCK_LOST, message);
      lose(loss);
      throw loss;
    }
  }

  private long nextContentId(GenesisBlock old, WorkingCopy.Outcome outcome) {
    long random = resources.scheduler().randomLong();
    if (!outcome.whole()) {
      return ids.after(old.contentId(), random);
    }
    return outcome.partial() ? ids.ofEmptied(random) : ids.ofWhole(random);
  }

  /** It tries once, and so never competes with writers. */
  private void recut(FileRegister.Base base, long contentId, Change.Recut recut, Uploads blocks)
      throws IOException {
    GenesisBlock old = base.genesis();
    if (old.contentId() != contentId) {
      return;
    }
    Layout layout = new Layout(old.root());
    recut.applyTo(layout);
    List<Entry> root = RootShaper.shape(layout.entries(), resources, blocks);
    blocks.awaitStored();

    GenesisBlock genesis = new GenesisBlock(contentId, old.fence(), old.times(), root);
    register.propose(base, genesis, FileRegister.Purpose.OTHER, blocks);
  }

  /** The fence's own claim and put also settle whatever the former holder left half done. */
  private boolean raiseFence(FileRegister.Base base, long lockIndex, Uploads blocks)
      throws IOException {
    GenesisBlock old = base.genesis();
    GenesisBlock fenced = new GenesisBlock(old.contentId(), lockIndex, old.times(), old.root());
    return old.fence() >= lockIndex
        || register.propose(base, fenced, FileRegister.Purpose.OTHER, blocks);
  }

  /** The loss is on record before the changes vanish, so no commit can miss both. */
  private void lose(ContentException loss) {
    note(loss);
    copy.drop();
  }

  private void setAside() {
    note(
        new ContentException(
            ContentException.Reason.OVERTAKEN,
            "changes to inode " + inode() + " were set aside: another host has written since"));
    resources.setAside().accept(new SetAside(resources, inode(), copy.detach()));
  }

  private synchronized void note(ContentException loss) {
    lastLoss = loss;
    losses++;
  }

  private synchronized long reportedLosses() {
    return reportedLosses;
  }

  private synchronized void reportLossAfter(long reported) throws ContentException {
    if (lastLoss != null && losses > reported) {
      reportedLosses = losses;
      throw lastLoss;
    }
  }
}
