package org.coaresfs.node.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.node.admin.StatusReport.State;

/** Says in words which nodes do not count, and why. */
final class Problems {
  static final String NO_COMMIT = "no change of names can be committed";

  private Problems() {}

  static List<String> of(List<Sighting> sightings, Votes votes) {
    List<String> lines = new ArrayList<>();
    if (votes.commit().isEmpty()) {
      lines.add(NO_COMMIT);
    }
    sightings.forEach(
        seen -> words(seen.state()).ifPresent(why -> lines.add(seen.member() + " " + why)));
    for (Votes.Voter voter : votes.voters()) {
      boolean named =
          sightings.stream().anyMatch(seen -> seen.member().equals(voter.member()) && !seen.isUp());
      if (!named && !voter.condition().counts()) {
        lines.add(of(voter));
      }
    }
    return lines;
  }

  static String of(Votes.Voter voter) {
    return voter.member() + " " + words(voter.condition());
  }

  private static Optional<String> words(State state) {
    return switch (state) {
      case UP -> Optional.empty();
      case FULL -> Optional.of("is full");
      case DOWN -> Optional.of(words(Condition.DOWN));
      case HUNG -> Optional.of(words(Condition.HUNG));
      case REPLACED ->
          Optional.of(
              "is replaced by a node without its data: first check that its disk is mounted");
    };
  }

  private static String words(Condition condition) {
    return switch (condition) {
      case CURRENT -> "has applied every change";
      case UNKNOWN -> "runs a release that does not say what it has applied";
      case BEHIND -> "is behind: it has not applied the latest changes of names";
      case LEADERLESS -> "follows no leader";
      case REBUILDING -> "is rebuilding its Raft state from the others";
      case DAMAGED -> "has damaged Raft files";
      case HUNG -> "is hung: its disk does not answer";
      case ABSENT -> "should vote, but does not yet";
      case DOWN -> "is down";
    };
  }
}
