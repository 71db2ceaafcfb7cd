package org.coaresfs.fragmentation.content.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.blocks.ReadAhead;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.LockHolder;
import org.coaresfs.fragmentation.content.SessionCheck;
import org.coaresfs.fragmentation.content.UnsavedVersion;
import org.coaresfs.fragmentation.content.commit.CommitTimer;
import org.coaresfs.fragmentation.content.commit.Committer;
import org.coaresfs.fragmentation.content.commit.FileRegister;
import org.coaresfs.fragmentation.content.commit.Replacement;
import org.coaresfs.fragmentation.content.commit.Resizing;
import org.coaresfs.fragmentation.content.commit.SetAside;
import org.coaresfs.fragmentation.content.commit.StoredVersion;
import org.coaresfs.fragmentation.content.draft.DraftSwitch;
import org.coaresfs.fragmentation.content.draft.OpenDraft;
import org.coaresfs.fragmentation.content.recut.Recutter;
import org.coaresfs.fragmentation.content.resources.FairMutex;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.Change;
import org.coaresfs.fragmentation.content.workingcopy.DetachedCopy;
import org.coaresfs.fragmentation.content.workingcopy.LockGuard;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;

/**
 * A file's working copy with its register and its background work. Each of those guards its own
 * state.
 */
final class OpenFile implements FileContent {
  /** Bounds the memory and the restamping of one copy. */
  private static final int MAX_COPY_EXTENTS = 16_384;

  /** Enough for a gibibyte of single pages, so that a restore of that much is one change. */
  private static final int MAX_RESTORED_EXTENTS = 262_144;

  /** Roughly what an idle file takes on the heap, apart from its genesis block. */
  private static final int IDLE_BYTES = 2048;

  private final SharedResources resources;
  private final OpenFiles files;
  private final long inode;
  private final WorkingCopy own;
  private final Committer committer;
  private final FileRegister register;
  private final CommitTimer timer;
  private final Recutter recutter;
  private final ReadAhead readAhead;
  private final DraftSwitch draftSwitch;

  OpenFile(SharedResources resources, OpenFiles files, long inode) {
    this.resources = resources;
    this.files = files;
    this.inode = inode;
    this.own = new WorkingCopy(resources, this::relieve);
    this.committer = new Committer(resources, inode, own);
    this.register = committer.register();
    this.timer = new CommitTimer(resources, committer, files.evictionGuard(inode));
    this.recutter = new Recutter(resources, committer, timer, files.evictionGuard(inode));
    this.readAhead = resources.blocks().readAhead();
    this.draftSwitch =
        new DraftSwitch(resources, own, files.evictionGuard(inode), committer::draftGivenUp);
  }

  @Override
  public void refresh() throws IOException {
    register.refresh();
  }

  @Override
  public ContentStat stat(Duration maxAge) throws IOException {
    register.refreshIfOlderThan(maxAge);
    register.checkPresent();
    return knownStat();
  }

  @Override
  public int read(long offset, ByteBuffer into) throws IOException {
    return onCurrentVersion(
        () -> {
          WorkingCopy copy = copy();
          readAhead.reading(offset, into.remaining(), copy::slice);
          return resources.read(copy.slice(offset, into.remaining()), into);
        });
  }

  @Override
  public void write(long offset, ByteBuffer data) throws IOException {
    int length = data.remaining();
    WorkingCopy copy = withRoom();
    changing(copy, offset);
    boolean newRun = copy.write(offset, data);
    changed(copy, offset, newRun ? length : Long.MAX_VALUE);
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    int length = data.remaining();
    WorkingCopy copy = withRoom();
    long offset = copy.size();
    changing(copy, offset);
    boolean newRun = copy.append(data);
    changed(copy, offset, newRun ? length : Long.MAX_VALUE);
  }

  /** It asks for no room, so that it works while the disks are full. */
  @Override
  public void truncate(long size) throws IOException {
    WorkingCopy.checkRange(size, 0);
    register.load();
    WorkingCopy copy = copy();
    if (size == 0) {
      beginSave();
    }
    changing(copy, size);
    copy.change(new Change.Truncate(size), null);
    if (copy == own) {
      timer.changed(size == 0);
    }
  }

  @Override
  public void resize(long size) throws IOException {
    WorkingCopy.checkRange(size, 0);
    if (copy() != own) {
      truncate(size);
    } else {
      if (size > 0) {
        register.load();
        changing(own, size);
      }
      new Resizing(resources, own, committer, timer).to(size);
    }
  }

  @Override
  public void beginSave() {
    committer.earlier().saveBegins();
  }

  @Override
  public void expectWholeContent() {
    own.expectWholeContent(new ContentIds(inode).ofCreation());
  }

  @Override
  public void punch(long offset, long length) throws IOException {
    WorkingCopy.checkRange(Math.min(offset, 0), Math.min(length, 0));
    change(new Change.Punch(offset, length), offset);
  }

  @Override
  public void extend(long leastSize) throws IOException {
    WorkingCopy.checkRange(leastSize, 0);
    change(new Change.Extend(leastSize), Long.MAX_VALUE);
  }

  @Override
  public OptionalLong seekData(long offset) throws IOException {
    OptionalLong found =
        onCurrentVersion(() -> resources.index().firstData(copy().slice(offset, Long.MAX_VALUE)));
    return found.isPresent() ? OptionalLong.of(offset + found.getAsLong()) : found;
  }

  @Override
  public OptionalLong seekHole(long offset) throws IOException {
    return onCurrentVersion(
        () -> {
          List<Entry> rest = copy().slice(offset, Long.MAX_VALUE);
          long distance = resources.index().firstHole(rest).orElse(Entries.length(rest));
          return rest.isEmpty() ? OptionalLong.empty() : OptionalLong.of(offset + distance);
        });
  }

  @Override
  public void setTimes(Optional<Instant> accessed, Optional<Instant> modified) throws IOException {
    register.load();
    WorkingCopy copy = copy();
    copy.setTimes(accessed, modified);
    changed(copy, 0, Long.MAX_VALUE);
  }

  @Override
  public long copyFrom(FileContent source, long sourceOffset, long offset, long length)
      throws IOException {
    if (!(source instanceof OpenFile from)) {
      throw new IllegalArgumentException("the source is not one of this client's files");
    }
    WorkingCopy copy = withRoom();
    changing(copy, offset);
    long copied =
        from.onCurrentVersion(
            () -> {
              List<Entry> range = from.copy().slice(sourceOffset, length);
              return share(resources.index().extents(range, MAX_COPY_EXTENTS), copy, offset);
            });
    changed(copy, offset, copied);
    return copied;
  }

  @Override
  public long copyFrom(FileVersion source, long sourceOffset, long offset, long length)
      throws IOException {
    WorkingCopy copy = withRoom();
    List<Extent> extents = source.extents(sourceOffset, length, MAX_RESTORED_EXTENTS);
    changing(copy, offset);
    long copied = ContentException.ifCollected(() -> share(extents, copy, offset));
    changed(copy, offset, copied);
    return copied;
  }

  @Override
  public void commit() throws IOException {
    committer.commit();
  }

  @Override
  public Optional<ContentException> lastLoss() {
    return committer.lastLoss();
  }

  @Override
  public void markFailed() {
    own.markFailed();
  }

  @Override
  public void markSaveFailed() {
    own.markSaveFailed();
  }

  @Override
  public void relyOn(LockHolder holder) {
    copy().relyOn(holder);
  }

  @Override
  public void locked(long lockIndex, SessionCheck session) {
    own.guardWith(new LockGuard(lockIndex, session));
  }

  @Override
  public void unlocked() {
    own.guardWith(null);
  }

  @Override
  public void fence(long lockIndex) throws IOException {
    try {
      committer.fence(lockIndex);
    } finally {
      timer.settleLater();
    }
  }

  @Override
  public long lastFence() throws IOException {
    register.load();
    return register.committed().fence();
  }

  @Override
  public FileVersion committed() throws IOException {
    register.load();
    return new StoredVersion(resources, register.committed());
  }

  @Override
  public Optional<FileVersion> replace(
      long expectedContentId, List<Extent> extents, Optional<Instant> modified, CommitCheck check)
      throws IOException {
    WorkingCopy.checkRange(0, Entries.length(extents));
    register.load();
    commit();
    if (copy() == own) {
      beginSave();
    }
    Replacement replacement =
        new Replacement(
            resources, committer, expectedContentId, List.copyOf(extents), modified, check);
    try {
      return ContentException.ifCollected(() -> register.turn().call(replacement::commit));
    } finally {
      timer.settleLater();
    }
  }

  @Override
  public Draft divert(boolean keepContent) throws IOException {
    commit();
    return onCurrentVersion(() -> register.turn().call(() -> openDraft(keepContent)));
  }

  @Override
  public void close() {
    files.close(inode);
  }

  FileRegister register() {
    return register;
  }

  ContentStat knownStat() {
    return copy().stat();
  }

  void lastUserLeft() {
    register.forgetVanishing();
    own.endRun();
    own.expectNothing();
  }

  /** A diverting draft counts, since it is what the file's programs wrote. */
  Optional<UnsavedVersion> uncommitted() {
    WorkingCopy copy = copy();
    if (copy == own && own.isClean()) {
      return Optional.empty();
    }
    var now = new DetachedCopy(copy.slice(0, Long.MAX_VALUE), copy.stat().times(), List.of());
    return Optional.of(new SetAside(resources, inode, now));
  }

  /** Frees the write buffer, and gives what a successor needs, if the nodes have all the rest. */
  Optional<FileRegister.Trace> retire() {
    own.endRun();
    return committer.hasNothingToTell() && !own.isGuarded() ? register.trace() : Optional.empty();
  }

  void discard() {
    committer.discard();
    recutter.forget();
  }

  /** The register's handle keeps the value too. It takes no monitor. */
  long heapBytes() {
    return IDLE_BYTES + 3L * register.valueBytes();
  }

  private WorkingCopy copy() {
    return draftSwitch.copy();
  }

  private WorkingCopy withRoom() throws IOException {
    register.load();
    register.checkPresent();
    copy().awaitRoom();
    return copy();
  }

  private void changing(WorkingCopy copy, long offset) {
    if (copy == own && committer.earlier().isDue()) {
      committer.earlier().changing(offset < own.size());
    }
  }

  private void change(Change change, long offset) throws IOException {
    WorkingCopy copy = withRoom();
    changing(copy, offset);
    copy.change(change, null);
    changed(copy, 0, Long.MAX_VALUE);
  }

  private void changed(WorkingCopy copy, long offset, long length) {
    if (copy == own) {
      timer.changed(false);
      recutter.changed(offset, length);
    }
  }

  private long share(List<Extent> extents, WorkingCopy target, long offset) throws IOException {
    long length = Entries.length(extents);
    WorkingCopy.checkRange(offset, length);
    if (length > 0) {
      target.change(
          new Change.Write(offset, List.copyOf(extents)), resources.blocks().hold(extents));
    }
    return length;
  }

  /** A block that is missing may belong to a version that has been replaced and collected. */
  private <T> T onCurrentVersion(FairMutex.Work<T> work) throws IOException {
    register.refreshIfOlderThan(FileRegister.MAX_LAG);
    while (true) {
      Version used = register.base().version();
      register.checkPresent();
      try {
        return work.run();
      } catch (BlockMissingException e) {
        register.refresh();
        if (register.base().version().equals(used)) {
          throw e;
        }
      }
    }
  }

  private OpenDraft openDraft(boolean keepContent) throws IOException {
    GenesisBlock current = register.committed();
    return draftSwitch.open(keepContent ? current.root() : List.of(), current.times());
  }

  private void relieve(boolean endRun) throws IOException {
    if (endRun) {
      own.endRun();
    }
    committer.commitUnattended();
  }
}
