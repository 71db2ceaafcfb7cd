package org.coaresfs.consensus.ratis;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;

/** Which members vote, and the next step towards that. Ratis changes one voter at a time. */
final class VoterPlan {
  private static final int MAX_VOTERS = 5;

  /** What the leader does next. */
  sealed interface Step {}

  record SetVoters(List<Member> voters) implements Step {}

  record HandOver(Member successor) implements Step {}

  /** No step is possible. If {@code moved}, no voter is left that should not be one. */
  record Rest(boolean moved) implements Step {}

  private VoterPlan() {}

  /** Every node works out the same voters from a configuration. */
  static List<Member> wanted(Configuration configuration) {
    return configuration.members().stream()
        .sorted(Comparator.comparing(Member::id))
        .limit(MAX_VOTERS)
        .toList();
  }

  /**
   * Drops the dead, adds the new, and then drops the living, so that a majority is alive
   * throughout.
   *
   * @param alive the voters and the wanted members that answer
   */
  static Step next(NodeId leader, List<Member> voters, List<Member> wanted, Set<NodeId> alive) {
    List<Member> surplus = voters.stream().filter(voter -> !wanted.contains(voter)).toList();
    // Ratis cannot change a voter's address in place, so one that has moved goes first too.
    Set<NodeId> wantedIds = wanted.stream().map(Member::id).collect(Collectors.toSet());
    Optional<Member> dead =
        surplus.stream()
            .filter(voter -> !alive.contains(voter.id()) || wantedIds.contains(voter.id()))
            .filter(voter -> !voter.id().equals(leader))
            .findFirst();
    if (dead.isPresent()) {
      return new SetVoters(without(voters, dead.get()));
    }
    Optional<Member> joiner =
        wanted.stream()
            .filter(member -> !voters.contains(member) && alive.contains(member.id()))
            .filter(member -> !member.id().equals(leader))
            .findFirst();
    if (joiner.isPresent()) {

      return new SetVoters(Stream.concat(voters.stream(), Stream.of(joiner.get())).toList());
    }
    List<Member> staying = voters.stream().filter(wanted::contains).toList();
    List<Member> successors = staying.stream().filter(voter -> alive.contains(voter.id())).toList();
    if (surplus.isEmpty() || 2 * successors.size() <= staying.size()) {
      return new Rest(surplus.isEmpty());
    }
    return surplus.stream().anyMatch(voter -> voter.id().equals(leader))
        ? new HandOver(successors.get(0))
        : new SetVoters(without(voters, surplus.get(0)));
  }

  private static List<Member> without(List<Member> voters, Member gone) {
    return voters.stream().filter(voter -> !voter.id().equals(gone.id())).toList();
  }
}
