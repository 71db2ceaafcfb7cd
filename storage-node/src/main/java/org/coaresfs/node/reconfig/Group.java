package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.coaresfs.namespace.past.SnapshotRecord;

/** What a reconfiguration needs of the Raft group, beside its decisions. Each call blocks. */
public interface Group {

  /** Returns once the leader has made members of the current configuration the only voters. */
  void awaitVoters() throws IOException;

  /** A name for each of these inodes that still exists, other than in history. */
  Map<Long, String> names(List<Long> inodes) throws IOException;

  /** The next snapshots by revision, and none at the end. */
  List<SnapshotRecord> snapshotsAfter(long revision) throws IOException;
}
