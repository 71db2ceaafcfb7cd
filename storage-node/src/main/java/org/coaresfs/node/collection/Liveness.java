package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.List;
import java.util.Set;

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
}
