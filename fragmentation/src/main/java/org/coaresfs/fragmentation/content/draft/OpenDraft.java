package org.coaresfs.fragmentation.content.draft;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.commit.StoredVersion;
import org.coaresfs.fragmentation.content.resources.FairMutex;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.DetachedCopy;
import org.coaresfs.fragmentation.content.workingcopy.Reliance;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.jspecify.annotations.Nullable;

/**
 * A working copy that settles its changes into its own base instead of committing them. The turn
 * orders those steps, and guards the inline count.
 */
public final class OpenDraft implements Draft {
  private final SharedResources resources;
  private final WorkingCopy copy;
  private final FairMutex turn;
  private final Uploads held;
  private final @Nullable DraftSwitch draftSwitch;
  private final AtomicBoolean closed = new AtomicBoolean();
  private long inlineBytes;
  private volatile Reliance reliance = Reliance.NONE;
  private volatile boolean lockLost;

  /** Starts from a version whose blocks {@code held} keeps. */
  public OpenDraft(
      SharedResources resources,
      List<Entry> root,
      FileTimes times,
      Uploads held,
      @Nullable DraftSwitch draftSwitch) {
    this.resources = resources;
    this.copy = new WorkingCopy(resources, this::relieve);
    this.turn = new FairMutex(resources.waiter());
    this.held = held;
    this.draftSwitch = draftSwitch;
    copy.rebase(root, times, false);
  }

  public WorkingCopy copy() {
    return copy;
  }

  @Override
  public void append(ByteBuffer data) throws IOException {
    checkOpen();
    copy.awaitRoom();
    copy.append(data);
  }

  @Override
  public long changeCount() {
    return copy.changeCount();
  }

  @Override
  public FileVersion version() throws IOException {
    FileVersion version = turn.call(this::store);
    checkOpen();
    checkLocks();
    return version;
  }

  @Override
  public void checkLocks() throws IOException {
    try {
      reliance.checkHolders();
    } catch (ContentException lost) {
      lockLost = true;
      throw lost;
    }
  }

  @Override
  public void setDiverting(boolean diverting) {
    draftSwitch().setDiverting(this, diverting && !closed.get());
  }

  @Override
  public void giveUp() {
    DraftSwitch file = draftSwitch();
    if (lockLost) {
      file.givenUp(Optional.empty());
      return;
    }
    DetachedCopy changes = copy.detach();
    Uploads settled = resources.blocks().uploads();
    settled.absorb(held);
    List<Uploads> blocks = Stream.concat(changes.blocks().stream(), Stream.of(settled)).toList();
    file.givenUp(Optional.of(new DetachedCopy(changes.root(), changes.times(), blocks)));
  }

  @Override
  public void close() {
    if (!closed.getAndSet(true)) {
      if (draftSwitch != null) {
        draftSwitch.closed(this);
      }
      copy.drop();
      held.close();
    }
  }

  private void relieve(boolean endRun) throws IOException {
    if (endRun) {
      copy.endRun();
    }
    turn.call(this::store);
  }

  private FileVersion store() throws IOException {
    copy.freeze(Math.max(0, resources.settings().inlineBytes() - inlineBytes));
    WorkingCopy.Outcome outcome = copy.outcome();
    copy.awaitFrozenBlocks(outcome.root());
    List<Entry> root = Entries.joined(outcome.root());
    inlineBytes = Entries.inlineBytes(root);
    reliance = reliance.and(outcome.reliance());
    held.absorb(copy.settle(root, outcome.times()));
    if (closed.get()) {
      held.close();
    }
    return new StoredVersion(resources, resources.scheduler().randomLong(), outcome.times(), root);
  }

  private DraftSwitch draftSwitch() {
    if (draftSwitch == null) {
      throw new IllegalStateException("this draft belongs to no file");
    }
    return draftSwitch;
  }

  private void checkOpen() throws IOException {
    if (closed.get()) {
      throw new IOException("the draft has been closed");
    }
  }
}
