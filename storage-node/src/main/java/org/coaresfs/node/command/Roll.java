package org.coaresfs.node.command;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.coaresfs.consensus.ratis.Standing;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;

/** What nodes have said of their parts in Raft, and what follows from it. One thread owns it. */
final class Roll {
  private final View view;
  private final Map<NodeId, Standing> standings = new HashMap<>();

  /** Nodes of release 0.1.0, which give no standing, and the voters that each knows of. */
  private final Map<NodeId, List<NodeId>> elders = new HashMap<>();

  private final Set<NodeId> silent = new HashSet<>();
  private Optional<CommitProbe.Commit> commit = Optional.empty();

  /** An entry no earlier than the commit's. The first one found stays, since the log moves on. */
  private OptionalLong entry = OptionalLong.empty();

  Roll(View view) {
    this.view = view;
  }

  void committed(CommitProbe.Commit made) {
    commit = Optional.of(made);
  }

  void heard(NodeId node, Standing standing) {
    standings.put(node, standing);
    if (entry.isEmpty() && hasApplied(standing)) {
      entry = OptionalLong.of(standing.appliedEntry());
    }
  }

  void heardElder(NodeId node, List<NodeId> voters) {
    elders.put(node, voters);
  }

  void heardNothing(NodeId node) {
    standings.remove(node);
    elders.remove(node);
    silent.add(node);
  }

  boolean isElder(Member node) {
    return elders.containsKey(node.id());
  }

  boolean isSilent(Member node) {
    return silent.contains(node.id());
  }

  boolean hasAsked(Member node) {
    return standings.containsKey(node.id()) || isElder(node) || isSilent(node);
  }

  Votes votes() {
    List<NodeId> seats = seats();
    List<Member> wanted = Survival.wantedVoters(view.current());
    Map<NodeId, Member> nodes = new LinkedHashMap<>();
    Stream.of(
            view.members().stream(),
            commit.stream().map(CommitProbe.Commit::leader),
            heardOf().map(Standing.Voter::member))
        .flatMap(members -> members)
        .forEach(member -> nodes.putIfAbsent(member.id(), member));
    return new Votes(
        commit,
        seats,
        nodes.values().stream()
            .filter(node -> seats.contains(node.id()) || wanted.contains(node))
            .map(
                node ->
                    new Votes.Voter(
                        node,
                        condition(node, seats.contains(node.id())),
                        standing(node.id()).stream().mapToLong(Standing::appliedChange).max()))
            .toList());
  }

  /** The leader knows best, and after it whoever has come furthest. */
  private List<NodeId> seats() {
    Optional<NodeId> leader = commit.map(made -> made.leader().id());
    return Stream.of(
            leader.flatMap(this::standing).map(Standing::voterIds).stream(),
            leader.map(elders::get).stream(),
            standings.values().stream()
                .sorted(Comparator.comparingLong(Standing::appliedEntry).reversed())
                .map(Standing::voterIds),
            elders.values().stream())
        .flatMap(lists -> lists)
        .filter(ids -> !ids.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private Condition condition(Member node, boolean seated) {
    Standing own = standings.get(node.id());
    if (own == null) {
      return !isElder(node) ? Condition.DOWN : seated ? ofElder(node.id()) : Condition.ABSENT;
    }
    return switch (own.role()) {
      case HUNG -> Condition.HUNG;
      case REBUILDING -> Condition.REBUILDING;
      case ABSENT -> Condition.ABSENT;
      case LEADERLESS, FOLLOWER, LEADER -> seated ? ofRunning(own) : Condition.ABSENT;
    };
  }

  private Condition ofRunning(Standing own) {
    if (own.damaged()) {
      return Condition.DAMAGED;
    } else if (commit.isEmpty() || own.role() == Standing.Role.LEADERLESS) {
      return Condition.LEADERLESS;
    }
    return hasApplied(own) ? Condition.CURRENT : Condition.BEHIND;
  }

  private Condition ofElder(NodeId node) {
    if (commit.isEmpty()) {
      return Condition.LEADERLESS;
    } else if (commit.get().leader().id().equals(node)) {
      return Condition.CURRENT;
    } else if (entry.isEmpty()) {
      return Condition.UNKNOWN;
    }
    return heardOf()
            .anyMatch(
                voter ->
                    voter.member().id().equals(node) && voter.committedEntry() >= entry.getAsLong())
        ? Condition.CURRENT
        : Condition.BEHIND;
  }

  private boolean hasApplied(Standing standing) {
    return commit.filter(made -> standing.appliedChange() >= made.change()).isPresent();
  }

  private Stream<Standing.Voter> heardOf() {
    return standings.values().stream().flatMap(standing -> standing.voters().stream());
  }

  private Optional<Standing> standing(NodeId node) {
    return Optional.ofNullable(standings.get(node));
  }
}
