package org.coaresfs.node.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.store.BlockTotals;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.junit.jupiter.api.Test;

class AssessmentTest {
  private static final List<Member> MEMBERS =
      IntStream.rangeClosed(1, 5)
          .mapToObj(i -> new Member(new NodeId(i), new Address("host", 10 * i)))
          .toList();
  private static final View VIEW =
      View.first(new VolumeId(1), BlockSizes.DEFAULT, MEMBERS, Scheme.parse("ec:3+2"));

  /** A letter a member: up, down, full, or lacking copies. */
  private static String assess(String states) {
    List<Sighting> sightings = new ArrayList<>();
    for (int i = 0; i < states.length(); i++) {
      char state = states.charAt(i);
      NodeReport report =
          new NodeReport(
              0,
              new BlockTotals(100, 0, 0),
              state == 'L' ? 3 : 0,
              false,
              MEMBERS.stream().map(Member::id).toList(),
              false,
              List.of());
      sightings.add(
          state == 'D'
              ? new Sighting(MEMBERS.get(i), StatusReport.State.DOWN, Optional.empty())
              : new Sighting(
                  MEMBERS.get(i),
                  state == 'F' ? StatusReport.State.FULL : StatusReport.State.UP,
                  Optional.of(report)));
    }
    StatusReport.Volume status = new Assessment(VIEW, sightings).report(false);
    return "%s read %d write %d below %d"
        .formatted(
            status.health(),
            status.failuresSurvived(),
            status.failuresSurvivedWriting(),
            status.blocksBelowRedundancy());
  }

  @Test
  void anErasureCodeStopsWritingBeforeItStopsReading() {
    assertThat(assess("UUUUU")).isEqualTo("HEALTHY read 2 write 1 below 0");
    assertThat(assess("UUUUD")).isEqualTo("DEGRADED read 1 write 0 below 100");
    assertThat(assess("UUUDD")).isEqualTo("READ_ONLY read 0 write 0 below 100");
    assertThat(assess("UUDDD")).isEqualTo("UNAVAILABLE read 0 write 0 below 100");
  }

  @Test
  void fullMembersCountAgainstWritingAndLaggingOnesAgainstReading() {
    assertThat(assess("UUUFF")).isEqualTo("READ_ONLY read 2 write 0 below 0");
    assertThat(assess("UUUUL")).isEqualTo("DEGRADED read 1 write 1 below 3");
  }

  @Test
  void addingOneNodeToNineMovesAboutATenth() {
    List<Member> ten =
        LongStream.rangeClosed(1, 10)
            .mapToObj(i -> new Member(new NodeId(i), new Address("host", (int) i)))
            .toList();
    Scheme scheme = Scheme.replica(3);
    assertThat(
            new Plan(
                    new Configuration(0, ten.subList(0, 9), scheme),
                    new Configuration(1, ten, scheme))
                .shareToMove())
        .isBetween(0.08, 0.12);
  }
}
