package org.coaresfs.node.command;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;

/**
 * What the Raft group can do now.
 *
 * @param commit empty if none succeeded
 * @param seats the ids of the voters
 * @param voters those that vote, and those that should
 */
record Votes(Optional<CommitProbe.Commit> commit, List<NodeId> seats, List<Voter> voters) {
  /** A voter, and the last change that it has applied, if it says. */
  record Voter(Member member, Condition condition, OptionalLong appliedChange) {}

  /** How many more voters may fail with commits going on; negative if there are none now. */
  int spare() {
    long counting =
        voters.stream()
            .filter(voter -> voter.condition().counts() && seats.contains(voter.member().id()))
            .count();
    return commit.isEmpty() ? -1 : (int) Math.max(0, counting - (seats.size() / 2 + 1));
  }

  boolean isWhole() {
    return commit.isPresent() && voters.stream().allMatch(voter -> voter.condition().counts());
  }

  /** Whether so many are down or hung that waiting for a commit is useless. */
  boolean isHopeless() {
    long out =
        voters.stream()
            .filter(voter -> seats.contains(voter.member().id()))
            .filter(
                voter -> voter.condition() == Condition.DOWN || voter.condition() == Condition.HUNG)
            .count();
    return out > 0 && 2 * out >= seats.size();
  }

  boolean has(Member member, Condition condition) {
    return voters.stream()
        .anyMatch(
            voter -> voter.member().id().equals(member.id()) && voter.condition() == condition);
  }

  /** The same, but for a voter that has turned out to be in another condition. */
  Votes with(Member member, Condition condition) {
    return new Votes(
        commit,
        seats,
        voters.stream()
            .map(
                voter ->
                    voter.member().id().equals(member.id())
                        ? new Voter(voter.member(), condition, voter.appliedChange())
                        : voter)
            .toList());
  }
}
