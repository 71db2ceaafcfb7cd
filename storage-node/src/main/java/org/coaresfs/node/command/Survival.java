package org.coaresfs.node.command;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;

/** Says what a configuration survives. */
final class Survival {
  private static final int MAX_VOTERS = 5;

  private Survival() {}

  /** The members that the Raft leader makes voters. */
  static List<Member> wantedVoters(Configuration configuration) {
    return configuration.members().stream()
        .sorted(Comparator.comparing(Member::id))
        .limit(MAX_VOTERS)
        .toList();
  }

  static String of(Configuration configuration) {
    Scheme scheme = configuration.scheme();
    int voting = (wantedVoters(configuration).size() - 1) / 2;
    int writing = Math.min(scheme.writeTolerance(), voting);
    int reading = Math.min(scheme.readTolerance(), voting);
    if (reading == 0) {
      return "it needs every node to be up";
    } else if (reading == writing) {
      return "it keeps reading and writing with " + nodes(writing) + " down";
    }
    return (writing == 0
            ? "it cannot write with a node down"
            : "it keeps writing with " + nodes(writing) + " down")
        + ", and once repaired stays readable with "
        + nodes(reading)
        + " lost";
  }

  /** The scheme, the members and what they survive, as the end of a sentence. */
  static String describe(Configuration configuration) {
    return configuration.scheme()
        + " on "
        + join(configuration.members())
        + "; "
        + of(configuration)
        + ".";
  }

  static String join(List<Member> members) {
    return members.stream().map(Member::toString).collect(Collectors.joining(", "));
  }

  private static String nodes(int count) {
    return count + (count == 1 ? " node" : " nodes");
  }
}
