package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Writes the two trees of a snapshot, in memory that does not grow with them. Owned by one thread.
 */
public final class SnapshotWriter {
  private static final int REWRITE_FACTOR = 3;

  private final Optional<SnapshotRoot> base;
  private final TreeWriter names;
  private final TreeWriter contents;
  private final Set<BlockId> shared = new LinkedHashSet<>();
  private long files;
  private long written;

  /** The new snapshot shares the pages that the base has too, and so needs those blocks of it. */
  public SnapshotWriter(Optional<SnapshotRoot> base, BlockSource source, BlockSink sink) {
    this.base = base;
    BlockSink counting =
        (id, value) -> {
          written += value.length();
          sink.write(id, value);
        };
    names =
        new TreeWriter(
            new PageFinder(base.flatMap(SnapshotRoot::namesRoot), source), counting, shared);
    contents =
        new TreeWriter(
            new PageFinder(base.flatMap(SnapshotRoot::contentsRoot), source), counting, shared);
  }

  /**
   * Whether to build on this snapshot. One page keeps its whole pack alive, so after many changes a
   * tree is better written afresh.
   */
  public static boolean isWorthSharing(SnapshotRoot base) {
    return base.patchBytes() <= REWRITE_FACTOR * base.treeBytes();
  }

  /** Adds a row of the namespace. Keys must ascend. */
  public void name(Bytes key, Bytes value) throws IOException {
    names.add(key, value);
  }

  /** Adds a regular file, with no bytes if it was never written. Inodes must ascend. */
  public void file(long inode, Bytes genesis) throws IOException {
    files++;
    if (!genesis.isEmpty()) {
      contents.add(SnapshotRoot.contentKey(inode), genesis);
    }
  }

  /** The blocks of the base that the finished snapshot needs. */
  public List<BlockId> sharedPacks() {
    return List.copyOf(shared);
  }

  /** Hands the last blocks to the sink. */
  public SnapshotRoot finish() throws IOException {
    Optional<PageReference> namesRoot = names.finish();
    Optional<PageReference> contentsRoot = contents.finish();
    return new SnapshotRoot(
        namesRoot,
        contentsRoot,
        files,
        written,
        names.pageBytes() + contents.pageBytes(),
        base.map(earlier -> earlier.patchBytes() + written).orElse(0L));
  }
}
