package org.coaresfs.node.admin;

import java.util.List;
import java.util.Optional;

/**
 * What one node can tell about itself and its volume. Fields that release 0.1.0 lacks are optional,
 * since it passes over a field that is null and refuses any other that it does not know.
 *
 * @param volume empty if the node belongs to no volume yet
 * @param warning what is wrong with the answering node itself, if it knows
 */
public record StatusReport(
    String nodeId,
    String address,
    long freeBytes,
    Optional<Volume> volume,
    Optional<String> warning) {
  /** Whether data is safe, in one word. */
  public enum Health {
    /** Every member is up, every voter is current, and nothing is known to lack redundancy. */
    HEALTHY,
    /** Reads and writes work, with less redundancy than the scheme gives. */
    DEGRADED,
    /** Data can be read, but new blocks cannot be stored. */
    READ_ONLY,
    /** Too few members are up to serve the volume, or no commit succeeds. */
    UNAVAILABLE
  }

  /** How a member answered. */
  public enum State {
    UP,
    /** Up, but refusing new blocks for lack of space. */
    FULL,
    DOWN,
    /** Another node answers at the member's address, such as one with an emptied disk. */
    REPLACED,
    /** It answers, but its disk does not. */
    HUNG
  }

  /** What a voter can do for the Raft group. */
  public enum Condition {
    /** It has applied a change that was committed for this report. */
    CURRENT,
    /** It is of release 0.1.0, and no newer voter can tell how far it has come. */
    UNKNOWN,
    BEHIND,
    LEADERLESS,
    REBUILDING,
    DAMAGED,
    HUNG,
    /** It is up and should vote, but does not. */
    ABSENT,
    DOWN;

    /** Whether it counts towards the failures that the volume survives. */
    public boolean counts() {
      return this == CURRENT || this == UNKNOWN;
    }
  }

  /**
   * The Raft group.
   *
   * @param commits whether a commit succeeded for this report
   * @param voters those that vote, members or not, and the members that should
   */
  public record Raft(boolean commits, List<Voter> voters) {}

  /** A voter, and if it is known by how many changes it lags that commit. */
  public record Voter(
      String id, String address, Condition condition, Optional<Long> changesBehind) {}

  /**
   * The volume, as far as its members answered.
   *
   * @param retired whether the answering node is no longer a member
   * @param leader the address of the node that committed for this report, if one did
   * @param blocksBelowRedundancy copies or fragments that the members that are up know they lack
   * @param failuresSurvived how many more members may be lost with the data still readable
   * @param failuresSurvivedWriting how many more may be lost with writes still working
   * @param problems which nodes do not count and why, in words
   * @param past empty if no leader answered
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
      int failuresSurvivedWriting,
      Optional<Raft> raft,
      Optional<List<String>> problems,
      Optional<Past> past) {
    public List<Voter> voters() {
      return raft.map(Raft::voters).orElse(List.of());
    }

    /** Whether nodes that are no longer members still vote, and so must keep running. */
    public boolean needsFormerMembers() {
      return voters().stream()
          .anyMatch(voter -> members.stream().noneMatch(node -> node.id().equals(voter.id())));
    }

    private Volume plain() {
      return new Volume(
          id,
          health,
          revision,
          epoch,
          retired,
          current,
          pending,
          leader,
          members.stream().map(Node::plain).toList(),
          pendingWork,
          blocksBelowRedundancy,
          failuresSurvived,
          failuresSurvivedWriting,
          Optional.empty(),
          Optional.empty(),
          Optional.empty());
    }

    public Volume with(Optional<Past> known) {
      return new Volume(
          id,
          health,
          revision,
          epoch,
          retired,
          current,
          pending,
          leader,
          members,
          pendingWork,
          blocksBelowRedundancy,
          failuresSurvived,
          failuresSurvivedWriting,
          raft,
          problems,
          known);
    }
  }

  /**
   * History and snapshots.
   *
   * @param level 0 until every node is new enough for them
   * @param history how long it is kept, as 'set' takes it
   * @param usage empty before the first round of collection
   */
  public record Past(
      int level, String history, long historyEntries, long snapshots, Optional<Usage> usage) {}

  /**
   * The bytes of blocks before redundancy. Each counts once: as live, else for snapshots, else as
   * history.
   *
   * @param measured when the last round of collection found them, in ISO 8601
   */
  public record Usage(String measured, long liveBytes, long historyBytes, long snapshotBytes) {}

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
      long damagedBlocks) {
    private Node plain() {
      State known = state == State.HUNG ? State.DOWN : state;
      return new Node(id, address, known, voter, storedBytes, freeBytes, blocks, damagedBlocks);
    }
  }

  /** The report with only the fields and values that release 0.1.0 knows. */
  public StatusReport plain() {
    return new StatusReport(
        nodeId, address, freeBytes, volume.map(Volume::plain), Optional.empty());
  }

  /** The report as one line of JSON. */
  public String toJson() {
    return JsonRecords.write(this);
  }
}
