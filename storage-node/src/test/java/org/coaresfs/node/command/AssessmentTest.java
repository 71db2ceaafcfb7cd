package org.coaresfs.node.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AssessmentTest {
  private static String assess(String states) {
    StatusReport.Volume status = Answers.assess("ec:3+2", states).report(false);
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

  @ParameterizedTest
  @CsvSource({
    "UUB, is behind",
    "UUN, follows no leader",
    "UUR, is rebuilding",
    "UUX, has damaged Raft files",
    "UUH, is hung",
    "UUA, should vote",
    "UUW, should vote",
    "UUb, is behind",
    "oUb, is behind"
  })
  void aVoterThatOnlyAnswersDoesNotCount(String states, String why) {
    StatusReport.Volume status = Answers.assess("replica:3", states).report(false);
    assertThat(status.health()).isEqualTo(StatusReport.Health.DEGRADED);
    assertThat(status.failuresSurvived()).isZero();
    assertThat(status.failuresSurvivedWriting()).isZero();
    assertThat(status.problems().orElseThrow())
        .singleElement()
        .asString()
        .startsWith("host:30 " + why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UUU", "Uoo", "ooU", "ooo", "UUUS"})
  void votersOfTheFirstReleaseAndFormerMembersCount(String states) {
    StatusReport.Volume status = Answers.assess("replica:3", states).report(false);
    assertThat(status.health()).isEqualTo(StatusReport.Health.HEALTHY);
    assertThat(status.failuresSurvivedWriting()).isOne();
    assertThat(status.leader()).contains("host:10");
    assertThat(status.needsFormerMembers()).isEqualTo(states.contains("S"));
  }

  @Test
  void withoutACommitThereIsNoLeaderWhateverTheVotersThink() {
    StatusReport.Volume status = Answers.assess("replica:3", "NUU").report(false);
    assertThat(status.health()).isEqualTo(StatusReport.Health.UNAVAILABLE);
    assertThat(status.leader()).isEmpty();
    assertThat(status.failuresSurvivedWriting()).isZero();
    assertThat(status.problems().orElseThrow()).contains(Problems.NO_COMMIT);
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
