package org.coaresfs.node.command;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.transport.NodeException;

/** The members that a command had to leave out because they are down. One thread owns it. */
final class Absentees {
  private final String work;
  private final List<Member> members = new ArrayList<>();

  Absentees(String work) {
    this.work = work;
  }

  /** Notes the member if it is down, and throws any other failure on. */
  void add(Member member, NodeException failure) throws NodeException {
    if (failure.kind() != NodeException.Kind.UNREACHABLE
        && failure.kind() != NodeException.Kind.WRONG_NODE) {
      throw failure;
    }
    members.add(member);
  }

  List<String> lines() {
    return members.isEmpty()
        ? List.of()
        : List.of(
            "Down, and so not "
                + work
                + ": "
                + Survival.join(members)
                + ". Redundancy is reduced until they are back or replaced.");
  }
}
