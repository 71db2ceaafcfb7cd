package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;

class VoterPlanTest {
  private static final int NODES = 9;

  /** Any two sets of voters with a live majority each, and any leader. */
  @Property(tries = 3000)
  void votersArriveOneAtATimeWithALiveMajorityThroughout(@ForAll Random random) {
    List<Member> voters = VoterPlan.wanted(configuration(random));
    List<Member> wanted = VoterPlan.wanted(configuration(random));
    Set<NodeId> alive = new HashSet<>();
    IntStream.rangeClosed(1, NODES).forEach(node -> alive.add(new NodeId(node)));
    for (int tries = 0; tries < 4; tries++) {
      NodeId victim = new NodeId(1 + random.nextInt(NODES));
      if (alive.remove(victim) && !(hasMajority(voters, alive) && hasMajority(wanted, alive))) {
        alive.add(victim);
      }
    }
    NodeId leader = voters.stream().map(Member::id).filter(alive::contains).findAny().orElseThrow();

    for (int steps = 0; steps < 12; steps++) {
      VoterPlan.Step step = VoterPlan.next(leader, voters, wanted, alive);
      if (step instanceof VoterPlan.SetVoters set) {
        assertThat(Math.abs(set.voters().size() - voters.size())).isEqualTo(1);
        voters = set.voters();
      } else if (step instanceof VoterPlan.HandOver handOver) {
        leader = handOver.successor().id();
      }
      assertThat(hasMajority(voters, alive)).as("%s with %s alive", voters, alive).isTrue();
      assertThat(leader).isIn(alive).isIn(voters.stream().map(Member::id).toList());
    }

    assertThat(VoterPlan.next(leader, voters, wanted, alive)).isEqualTo(new VoterPlan.Rest(true));
    assertThat(voters)
        .hasSizeLessThanOrEqualTo(5)
        .isSubsetOf(wanted)
        .containsAll(wanted.stream().filter(member -> alive.contains(member.id())).toList());
  }

  private static boolean hasMajority(List<Member> voters, Set<NodeId> alive) {
    return 2 * voters.stream().map(Member::id).filter(alive::contains).count() > voters.size();
  }

  private static Configuration configuration(Random random) {
    List<Member> members =
        new ArrayList<>(IntStream.rangeClosed(1, NODES).mapToObj(LocalGroup::member).toList());
    Collections.shuffle(members, random);
    return new Configuration(
        0, members.subList(0, 1 + random.nextInt(7)), Scheme.parse("replica:1"));
  }
}
