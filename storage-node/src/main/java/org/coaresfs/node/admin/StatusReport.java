package org.coaresfs.node.admin;

import java.util.List;
import java.util.Optional;

/**
 * What one node can tell about itself and its volume.
 *
 * @param volume empty if the node belongs to no volume yet
 */
public record StatusReport(String nodeId, String address, long freeBytes, Optional<Volume> volume) {
  /** Whether data is safe, in one word. */
  public enum Health {
    /** Every member is up, and nothing is known to lack redundancy. */
    HEALTHY,
    /** Reads and writes work, with less redundancy than the scheme gives. */
    DEGRADED,
    /** Data can be read, but new blocks cannot be stored. */
    READ_ONLY,
    /** Too few members are up to serve the volume. */
    UNAVAILABLE
  }

  /** How a member answered. */
  public enum State {
    UP,
    /** Up, but refusing new blocks for lack of space. */
    FULL,
    DOWN,
    /** Another node answers at the member's address, such as one with an emptied disk. */
    REPLACED
  }

  /**
   * The volume, as far as its members answered.
   *
   * @param retired whether the answering node is no longer a member
   * @param leader the address of the Raft leader, if there is one
   * @param blocksBelowRedundancy copies or fragments that the members that are up know they lack
   * @param failuresSurvived how many more members may be lost with the data still readable
   * @param failuresSurvivedWriting how many more may be lost with writes still working
   */
  public record Volume(
      String id,
      Health health,
      long revision,
      long epoch,
      boolean retired,
      Layout current,
      Optional<Layout> pending,
      Optional<String> leader,
      List<Node> members,
      List<String> pendingWork,
      long blocksBelowRedundancy,
      int failuresSurvived,
      int failuresSurvivedWriting) {}

  /** A configuration, and in words what its scheme survives. */
  public record Layout(long index, String scheme, List<String> nodes, String survives) {}

  /** A member of the current or the pending configuration. The figures are zero unless it is up. */
  public record Node(
      String id,
      String address,
      State state,
      boolean voter,
      long storedBytes,
      long freeBytes,
      long blocks,
      long damagedBlocks) {}

  /** The report as one line of JSON. */
  public String toJson() {
    return JsonRecords.write(this);
  }
}
