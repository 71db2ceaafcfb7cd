package org.coaresfs.node.snapshot;

import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Catalog;

/** Puts the group's refusals into a line with the cause and the cure. */
final class SnapshotRefusals {
  private SnapshotRefusals() {}

  static String explain(ErrnoException refusal, String name) {
    return switch (refusal.errno()) {
      case EEXIST ->
          "a snapshot named " + name + " exists; choose another name, or delete it first";
      case ENOENT -> "there is no snapshot named " + name + "; 'snapshot list' shows the names";
      case EMLINK ->
          "the volume has " + Catalog.MAX_SNAPSHOTS + " snapshots, which is the most; delete some";
      case EAGAIN -> "another snapshot is still being stored; try again when it is done";
      case EBUSY -> "a reconfiguration is under way; try again when 'status' shows that it is done";
      case EOPNOTSUPP ->
          "snapshots need this release on every node; upgrade the others, and see that all are up";
      case ENOSPC -> "the nodes' disks are full; delete snapshots or files, and run 'gc'";
      default -> "the nodes refuse snapshot " + name + " (" + refusal.getMessage() + ")";
    };
  }
}
