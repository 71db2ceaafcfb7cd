package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.fragmentation.tree.BlockSource;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.collection.RecentPacks;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Waiter;

/** Finds the snapshots that name unreadable blocks. Owned by one thread. */
final class LostSnapshots {
  /** Throws {@link BlockMissingException} if a version of a file is harmed. */
  interface FileCheck {
    void check(Bytes genesis) throws IOException;
  }

  private final Set<BlockId> unreadable;
  private final FileCheck files;
  private final BlockSource packs;

  /** What a snapshot shares with this one needs no second look. */
  private Optional<SnapshotRoot> lastWhole = Optional.empty();

  LostSnapshots(Coares coares, Set<BlockId> unreadable, FileCheck files) {
    this.unreadable = unreadable;
    this.files = files;
    this.packs = new RecentPacks(id -> Waiter.BLOCKING.await(coares.blocks().getFromLiveNodes(id)));
  }

  /** Their names, oldest first. */
  List<String> find(Group group) throws IOException {
    List<String> names = new ArrayList<>();
    List<SnapshotRecord> page = group.snapshotsAfter(0);
    while (!page.isEmpty()) {
      for (SnapshotRecord snapshot : page) {
        if (!isWhole(snapshot)) {
          names.add(snapshot.name());
        }
      }
      page = group.snapshotsAfter(page.get(page.size() - 1).revision());
    }
    return names;
  }

  private boolean isWhole(SnapshotRecord snapshot) throws IOException {
    try {
      SnapshotRoot root = SnapshotRoot.decode(snapshot.root());
      root.walk(
          lastWhole,
          packs,
          (pack, bytes) -> {
            if (unreadable.contains(pack)) {
              throw new BlockMissingException(pack);
            }
          },
          (inode, genesis) -> files.check(genesis));
      lastWhole = Optional.of(root);
      return true;
    } catch (BlockMissingException | MalformedException e) {
      return false;
    }
  }
}
