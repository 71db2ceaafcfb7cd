package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.coaresfs.protocol.Configuration;

/** What a reconfiguration needs of the Raft group, beside its decisions. Each call blocks. */
public interface Group {
  /** Whether this node leads the group, and its voters are not yet those of the configuration. */
  boolean leadsWithOtherVoters(Configuration configuration);

  /** Returns once the voters are members of the current configuration. Any node may call it. */
  void moveVoters() throws IOException;

  /** A name for each of these inodes that still exists. */
  Map<Long, String> names(List<Long> inodes) throws IOException;
}
