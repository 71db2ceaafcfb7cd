package org.coaresfs.node.collection;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.protocol.codec.Bytes;

/** What collection asks of the namespace. Each call blocks, and is answered through the log. */
public interface Liveness {
  /**
   * The lowest epoch that a live session has acknowledged; {@link Long#MAX_VALUE} if none lives.
   */
  long acknowledgedEpoch() throws IOException;

  /** Those of these ascending inodes that were once allotted and are gone for good. */
  Set<Long> reclaimedAmong(List<Long> inodes) throws IOException;

  /** Returns once each inode that is unlinked now is reclaimed, or known to be open somewhere. */
  void awaitReclaims() throws IOException;

  /** The calls below it are only for a volume that has snapshots and history. */
  Overview overview() throws IOException;

  /** Those of these inodes that only history keeps. */
  Set<Long> keptAmong(List<Long> inodes) throws IOException;

  /** The next snapshots by revision, and none at the end. */
  List<SnapshotRecord> snapshotsAfter(long revision) throws IOException;

  /** The next of the versions that history keeps. */
  Page<KeptVersion> versions(Bytes from) throws IOException;

  /** Records what a round has found, given the time. */
  void account(Function<Instant, Usage> usage) throws IOException;
}
