package org.coaresfs.node.collection;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.fragmentation.tree.BlockSource;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Marks what snapshots and history name, after the genesis blocks. Owned by one thread. */
final class PastMarker {
  private static final Logger LOG = LoggerFactory.getLogger(PastMarker.class);
  private static final Duration CUT_PATIENCE = Duration.ofHours(6);

  private final Liveness liveness;
  private final MemberCalls calls;
  private final Tally tally;
  private final Marker snapshots;
  private final Marker history;
  private final BlockSource packs;

  PastMarker(
      Liveness liveness, MemberCalls calls, WriteOnceBlocks blocks, Marks marks, Tally tally) {
    this.liveness = liveness;
    this.calls = calls;
    this.tally = tally;
    this.snapshots = new Marker(marks, tally, Tally.Keeper.SNAPSHOT, blocks, calls.waiter());
    this.history = new Marker(marks, tally, Tally.Keeper.HISTORY, blocks, calls.waiter());
    this.packs = new RecentPacks(id -> calls.waiter().await(blocks.get(id)));
  }

  /** Marks a version that only history keeps. If it cannot be read, that is no reason to stop. */
  void markKept(long inode, Bytes genesis) throws IOException {
    try {
      history.mark(genesis);
    } catch (BlockMissingException | MalformedException e) {
      LOG.debug("An earlier version of inode {} is gone: {}", inode, e.getMessage());
    }
  }

  /** Marks the snapshots and the kept versions, and says whether the volume can have any. */
  boolean markRest() throws IOException {
    Overview overview = liveness.overview();
    if (!overview.settings().hasUndo()) {
      return false;
    }
    awaitClosed(overview.cutOpen());
    markSnapshots();
    for (Optional<Bytes> from = Optional.of(Bytes.EMPTY); from.isPresent(); ) {
      Page<KeptVersion> page = liveness.versions(from.get());
      for (KeptVersion version : page.items()) {
        tally.addGenesis(version.genesis().length(), Tally.Keeper.HISTORY);
        markKept(version.attributes().id().value(), version.genesis());
      }
      from = page.next();
    }
    return true;
  }

  /** The open cut may have files that were passed over as reclaimed. A later one cannot. */
  private void awaitClosed(long cut) throws IOException {
    if (cut != 0 && !calls.poll(() -> liveness.overview().cutOpen() != cut, CUT_PATIENCE)) {
      throw CollectionException.snapshotUnderWay();
    }
  }

  /** One that is recorded after the last answer reuses only pages of those that are marked. */
  private void markSnapshots() throws IOException {
    Optional<SnapshotRoot> walked = Optional.empty();
    List<SnapshotRecord> page = liveness.snapshotsAfter(0);
    while (!page.isEmpty()) {
      for (SnapshotRecord snapshot : page) {
        walked = Optional.of(mark(snapshot, walked));
      }
      page = liveness.snapshotsAfter(page.get(page.size() - 1).revision());
    }
  }

  private SnapshotRoot mark(SnapshotRecord snapshot, Optional<SnapshotRoot> walked)
      throws IOException {
    try {
      SnapshotRoot root = SnapshotRoot.decode(snapshot.root());
      root.walk(walked, packs, snapshots::mark, (inode, genesis) -> snapshots.mark(genesis));
      return root;
    } catch (BlockMissingException | MalformedException e) {
      if (liveness.snapshotsAfter(snapshot.revision() - 1).stream().noneMatch(snapshot::equals)) {
        throw CollectionException.disturbed("snapshot '" + snapshot.name() + "' was deleted");
      }
      throw CollectionException.blocked(
          "snapshot '%s' cannot be read (%s); run 'repair', or delete that snapshot"
              .formatted(snapshot.name(), e.getMessage()),
          e);
    }
  }
}
