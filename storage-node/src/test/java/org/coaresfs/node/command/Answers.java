package org.coaresfs.node.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.coaresfs.consensus.ratis.Standing;
import org.coaresfs.consensus.ratis.Standing.Role;
import org.coaresfs.node.admin.StatusReport.State;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.store.BlockTotals;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;

/**
 * Makes up what nodes answer, from a letter each. The first node commits change 100 unless it is
 * marked as leaderless.
 *
 * <p>U up, D down, F full, L lacking copies; B behind, N no leader, R rebuilding, X damaged, H
 * hung, A absent, W up but without a vote, S a former member that votes; o of the first release, b
 * such a one that is behind.
 */
final class Answers {
  static final long CHANGE = 100;
  private static final long ENTRY = 70;

  private Answers() {}

  static Member member(int index) {
    return new Member(new NodeId(index + 1), new Address("host", 10 * index + 10));
  }

  static Assessment assess(String scheme, String states) {
    return assess(scheme, states, 40);
  }

  /** Those that are behind or rebuilding have applied the given change. */
  static Assessment assess(String scheme, String states, long lagging) {
    List<Member> members =
        IntStream.range(0, states.length())
            .filter(i -> states.charAt(i) != 'S')
            .mapToObj(Answers::member)
            .toList();
    View view = View.first(new VolumeId(1), BlockSizes.DEFAULT, members, Scheme.parse(scheme));
    List<Standing.Voter> seats =
        IntStream.range(0, states.length())
            .filter(i -> states.charAt(i) != 'W')
            .mapToObj(i -> new Standing.Voter(member(i), states.charAt(i) == 'b' ? 3 : ENTRY))
            .toList();
    List<NodeId> ids = seats.stream().map(seat -> seat.member().id()).toList();
    Roll roll = new Roll(view);
    if (states.charAt(0) != 'N') {
      roll.committed(new CommitProbe.Commit(member(0), CHANGE));
    }
    List<Sighting> sightings = new ArrayList<>();
    for (int i = 0; i < states.length(); i++) {
      char state = states.charAt(i);
      if (state == 'D') {
        roll.heardNothing(member(i).id());
      } else if (Character.isLowerCase(state)) {
        roll.heardElder(member(i).id(), ids);
      } else {
        roll.heard(member(i).id(), standing(state, lagging, seats));
      }
      if (state != 'S') {
        sightings.add(sighting(member(i), state, ids));
      }
    }
    return new Assessment(view, sightings, roll.votes());
  }

  private static Standing standing(char state, long lagging, List<Standing.Voter> seats) {
    Role role =
        switch (state) {
          case 'N' -> Role.LEADERLESS;
          case 'R' -> Role.REBUILDING;
          case 'H' -> Role.HUNG;
          case 'A' -> Role.ABSENT;
          default -> Role.FOLLOWER;
        };
    boolean lags = state == 'B' || state == 'R';
    return new Standing(
        role,
        1,
        Optional.empty(),
        lags ? lagging : CHANGE,
        lags ? 3 : ENTRY,
        seats,
        state == 'X',
        false);
  }

  private static Sighting sighting(Member member, char state, List<NodeId> voters) {
    if (state == 'D' || state == 'H') {
      return new Sighting(member, state == 'D' ? State.DOWN : State.HUNG, Optional.empty());
    }
    NodeReport report =
        new NodeReport(
            0, new BlockTotals(100, 0, 0), state == 'L' ? 3 : 0, false, voters, false, List.of());
    return new Sighting(member, state == 'F' ? State.FULL : State.UP, Optional.of(report));
  }
}
