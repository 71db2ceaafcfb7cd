package org.coaresfs.fragmentation.content.workingcopy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.resources.WriteBudget;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.Layout;
import org.jspecify.annotations.Nullable;

/**
 * A base version with the changes made to it here. The frozen batch is what a commit is working on;
 * the fresh one takes new changes meanwhile. This object's monitor guards all of it and is never
 * held while waiting.
 */
public final class WorkingCopy {
  /**
   * The frozen changes applied to the base.
   *
   * @param whole nothing is left of the base
   * @param partial they are not a save, whatever they leave of the base
   */
  public record Outcome(
      List<Entry> root,
      FileTimes times,
      boolean writesBytes,
      boolean whole,
      boolean partial,
      Reliance reliance) {}

  private final SharedResources resources;
  private final WriteBudget.Account account;

  private List<Entry> base = List.of();
  private FileTimes baseTimes = FileTimes.NONE;

  /** Of the last base that came from elsewhere; no emptying outlasts a commit. */
  private ContentIds.Found found = ContentIds.Found.in(GenesisBlock.EMPTY);

  private Batch frozen;
  private Batch fresh;
  private @Nullable Run run;

  /** The base with both batches applied. It lacks only what the run has not published. */
  private Layout view = new Layout(base);

  private Reliance reliance = Reliance.NONE;
  private boolean holderAdmitted;
  private long changeCount;
  private long cacheToken;

  public WorkingCopy(SharedResources resources, WriteBudget.Relief relief) {
    this.resources = resources;
    this.account = resources.budget().account(relief);
    this.frozen = newBatch();
    this.fresh = newBatch();
    this.cacheToken = resources.cacheTokens().incrementAndGet();
  }

  /** Waits until there is memory for another change. Call it with no monitor held. */
  public void awaitRoom() throws IOException {
    Reliance before = relianceNow();
    account.awaitRoom(hasFailedUploads());
    // Once its loss is known, a holder would no longer be noted with the change.
    before.checkHolders();
  }

  /** Says whether the write began a new run. */
  public synchronized boolean write(long offset, ByteBuffer data) throws ContentException {
    return write(offset, false, data);
  }

  /** Says whether the write began a new run. */
  public synchronized boolean append(ByteBuffer data) throws ContentException {
    return write(size(), true, data);
  }

  /** Makes any change but a plain write, and takes over the blocks that it names. */
  public synchronized void change(Change change, @Nullable Uploads blocks) {
    endRun();
    if (blocks != null) {
      fresh.uploads().absorb(blocks);
    }
    record(change);
    changed(FileTimes.written(resources.now()));
  }

  public synchronized void setTimes(Optional<Instant> accessed, Optional<Instant> modified) {
    changed(new FileTimes(accessed, modified, Optional.of(resources.now())));
  }

  public synchronized void guardWith(@Nullable LockGuard lock) {
    reliance = reliance.withGuard(lock);
  }

  public synchronized void relyOn(LockHolder holder) {
    reliance = reliance.and(new Reliance(null, List.of(holder)));
    holderAdmitted = true;
  }

  /** The locks that a change would rely on if it were made now. */
  public synchronized Reliance relianceNow() {
    return reliance.stillHeld();
  }

  /** Begins anew, as the version with this id has announced. No commit may be under way. */
  public synchronized void empty(long announcement) {
    run = null;
    frozen.clear();
    fresh.clear();
    fresh.beginByEmptying(announcement);
    replay();
    changed(FileTimes.written(resources.now()));
  }

  public synchronized void expectWholeContent(long creation) {
    fresh.expectWholeContent(creation);
  }

  /** Undoes {@link #expectWholeContent} unless something has been written. */
  public synchronized void expectNothing() {
    publishRun();
    frozen.expectNothing();
    fresh.expectNothing();
  }

  public synchronized void markFailed() {
    publishRun();
    frozen.markFailed();
    fresh.markFailed();
  }

  public synchronized void markSaveFailed() {
    publishRun();
    frozen.markFailedIfEmptying();
    fresh.markFailedIfEmptying();
  }

  /** Whether the changes must be set aside rather than replayed on another client's version. */
  public synchronized boolean isOvertakenBy(GenesisBlock genesis) {
    publishRun();
    ContentIds.Found other = ContentIds.Found.in(genesis);
    return frozen.isOvertakenBy(other) || fresh.isOvertakenBy(other);
  }

  /** Whether the next change relies on a lock that a successor would not know of. */
  public synchronized boolean isGuarded() {
    return reliance.guard() != null || holderAdmitted;
  }

  /** It takes the place of a copy that had this token. Before it is shared, so with no monitor. */
  public void inheritCacheToken(long token) {
    cacheToken = token;
  }

  public synchronized ContentStat stat() {
    long allocated = view.allocated() + (run == null ? 0 : run.unpublishedBytes());
    FileTimes times = fresh.times().over(frozen.times()).over(baseTimes);
    return new ContentStat(size(), Math.min(size(), allocated), times, cacheToken);
  }

  public synchronized long size() {
    return run == null ? view.size() : Math.max(view.size(), run.end());
  }

  /** The entries of a range. Data that may not have reached the nodes yet comes inline. */
  public synchronized List<Entry> slice(long offset, long count) {
    publishRun();
    return fresh.uploads().inlineUnsent(frozen.uploads().inlineUnsent(view.slice(offset, count)));
  }

  public synchronized long changeCount() {
    return changeCount;
  }

  public synchronized boolean isClean() {
    return frozen.isEmpty() && fresh.isEmpty();
  }

  /** Lets go of the run's buffer. The next write starts a new block. */
  public synchronized void endRun() {
    publishRun();
    run = null;
    recount();
  }

  /**
   * Adds the fresh changes to the frozen ones, and begins to store their loose data if there is
   * more than {@code inlineBytes} of it. No commit may be under way.
   *
   * @return the change count that the frozen batch now reaches
   */
  public synchronized long freeze(long inlineBytes) {
    publishRun();
    boolean shownWhole = frozen.isWholeOver(found) || fresh.isWholeOver(found);
    frozen.absorb(fresh);
    fresh = newBatch();
    frozen.classify();
    if (shownWhole != frozen.isWholeOver(found)) {
      run = null;
      invalidateCaches();
    }

    frozen.rewrite(Pruning::prune);
    if (Entries.inlineBytes(frozen.content()) > inlineBytes) {
      frozen.rewrite(this::pack);
    }
    frozen.uploads().abandonAllBut(frozen.content());
    replay();
    return changeCount;
  }

  /**
   * Waits until the frozen batch's blocks that a root names are stored. Call it with no monitor
   * held.
   */
  public void awaitFrozenBlocks(List<Entry> root) throws IOException {
    Uploads uploads;
    synchronized (this) {
      uploads = frozen.uploads();
    }
    try {
      uploads.awaitStored(root);
    } finally {
      recount();
    }
  }

  /** The holds on the frozen batch's blocks. */
  public synchronized List<BlockHold> frozenHolds() {
    return frozen.uploads().holds();
  }

  public synchronized Outcome outcome() {
    Layout layout = new Layout(base);
    frozen.applyTo(layout, found);
    return new Outcome(
        layout.entries(),
        frozen.times().over(baseTimes),
        frozen.writesBytes(),
        frozen.isWholeOver(found),
        frozen.isPartial(),
        frozen.reliance());
  }

  /** The frozen changes are part of this new base. Gives their blocks, which are still held. */
  public synchronized Uploads settle(List<Entry> root, FileTimes times) {
    Uploads blocks = frozen.uploads();
    frozen = newBatch();
    rebase(root, times, false);
    return blocks;
  }

  /** Replays all changes on another version of the file. */
  public synchronized void rebase(GenesisBlock genesis, boolean otherBytes) {
    found = ContentIds.Found.in(genesis);
    rebase(genesis.root(), genesis.times(), otherBytes);
  }

  /** Replays all changes on another base, whose bytes may differ from the last one's. */
  public synchronized void rebase(List<Entry> root, FileTimes times, boolean otherBytes) {
    if (otherBytes) {
      endRun();
      expectNothing();
      frozen.rewrite(WorkingCopy::withoutRecuts);
      fresh.rewrite(WorkingCopy::withoutRecuts);
      invalidateCaches();
    }
    if (!times.modified().equals(baseTimes.modified()) && !isClean()) {
      frozen.yieldTo(times);
      fresh.yieldTo(times);
    }
    base = root;
    baseTimes = times;
    replay();
  }

  /** Forgets every change. */
  public synchronized void drop() {
    run = null;
    detach().release();
  }

  /** Takes every change out. */
  public synchronized DetachedCopy detach() {
    publishRun();
    var detached =
        new DetachedCopy(
            view.entries(), stat().times(), List.of(frozen.uploads(), fresh.uploads()));
    frozen = newBatch();
    fresh = newBatch();
    run = null;
    invalidateCaches();
    replay();
    return detached;
  }

  public synchronized void invalidateCaches() {
    cacheToken = resources.cacheTokens().incrementAndGet();
  }

  public static void checkRange(long offset, long length) throws ContentException {
    if (offset < 0 || length < 0) {
      throw new IllegalArgumentException("no file has " + length + " bytes at " + offset);
    }
    if (length > FileContent.MAX_BYTES - offset) {
      throw new ContentException(
          ContentException.Reason.TOO_LARGE, "a file cannot be larger than 1 EiB");
    }
  }

  private boolean write(long offset, boolean append, ByteBuffer data) throws ContentException {
    if (!data.hasRemaining()) {
      return false;
    }
    checkRange(offset, data.remaining());
    Run before = run;
    if (run == null || !run.continuesWith(offset, append)) {
      publishRun();
      run = new Run(offset, append, resources.blocks().sizes());
    }
    run.write(data, fresh.uploads());
    changed(FileTimes.written(resources.now()));
    return run != before;
  }

  private void changed(FileTimes times) {
    reliance = reliance.stillHeld();
    holderAdmitted = false;
    fresh.stamp(times, reliance);
    changeCount++;
    recount();
  }

  private void publishRun() {
    if (run != null) {
      run.publish(this::record);
    }
  }

  private void record(Change change) {
    fresh.add(change);
    change.applyTo(view);
  }

  private void replay() {
    view = new Layout(base);
    frozen.applyTo(view, found);
    fresh.applyTo(view, found);
    recount();
  }

  private List<Change> pack(List<Change> changes) {
    List<List<Entry>> contents = changes.stream().map(Change::content).toList();
    Iterator<List<Entry>> packed = frozen.uploads().pack(contents).iterator();
    return changes.stream().map(change -> change.withContent(packed.next())).toList();
  }

  private synchronized boolean hasFailedUploads() {
    return frozen.uploads().failedBytes() + fresh.uploads().failedBytes() > 0;
  }

  private synchronized void recount() {
    account.set(frozen.heapBytes() + fresh.heapBytes(), run == null ? 0 : run.heapBytes());
  }

  private Batch newBatch() {
    return new Batch(resources.blocks().uploads());
  }

  private static List<Change> withoutRecuts(List<Change> changes) {
    return changes.stream().filter(change -> !(change instanceof Change.Recut)).toList();
  }
}
