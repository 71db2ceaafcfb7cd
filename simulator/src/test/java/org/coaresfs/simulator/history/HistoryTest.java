package org.coaresfs.simulator.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final Version V0 = Version.INITIAL;
  private static final Version V1 = new Version(1, 1);
  private static final Version V1_RIVAL = new Version(1, 2);
  private static final Version V2 = new Version(2, 1);

  private final History history = new History("r");

  private static void assertViolates(Runnable check, String property) {
    assertThatThrownBy(check::run)
        .isInstanceOfSatisfying(Violation.class, v -> assertThat(v.property()).isEqualTo(property));
  }

  @Test
  void readsDuringAWriteMayReturnTheOldValueAndThenTheNew() {
    History.Operation write = history.write("w", V0, "A");
    history.read("r").saw(State.INITIAL);
    history.read("r").saw(new State(V1, "A"));
    write.changedTo(V1);
    assertThatCode(history::checkStrict).doesNotThrowAnyException();
  }

  @Test
  void anUnansweredWriteMaySurfaceLateOrNever() {
    history.write("dead", V0, "A");
    history.write("also dead", V0, "B");
    history.read("r").saw(State.INITIAL);
    history.read("r").saw(new State(V1, "B"));
    assertThatCode(history::checkStrict).doesNotThrowAnyException();
  }

  @Test
  void aValueThatWasSeenMayNotVanish() {
    history.write("dead", V0, "A");
    history.read("r").saw(new State(V1, "A"));
    history.read("r").saw(State.INITIAL);
    assertViolates(history::checkCoverable, "linearizability");
  }

  @Test
  void aReadMayNotMissAnAcknowledgedWrite() {
    history.write("w", V0, "A").changedTo(V1);
    history.read("r").saw(State.INITIAL);
    assertViolates(history::checkCoverable, "linearizability");
  }

  @Test
  void aReadMayNotInventAValue() {
    history.read("r").saw(new State(V1, "A"));
    assertViolates(history::checkCoverable, "linearizability");
  }

  @Test
  void aWriteReportedUnchangedMayNotSurface() {
    history.write("w", V0, "A").changedTo(V1);
    history.write("x", V0, "B").saw(new State(V1, "A"));
    history.read("r").saw(new State(V2, "B"));
    assertViolates(history::checkStrict, "linearizability");
  }

  @Test
  void aWriteOnTheCurrentVersionMayNotBeRefused() {
    history.write("w", V0, "A").saw(State.INITIAL);
    assertViolates(history::checkCoverable, "linearizability");
  }

  @Test
  void twoConcurrentWritersMayBothReviseACoverableRegisterButNotAStrictOne() {
    History.Operation first = history.write("w", V0, "A");
    history.write("x", V0, "B").changedTo(V1_RIVAL);
    first.changedTo(V1);
    assertThatCode(history::checkCoverable).doesNotThrowAnyException();
    assertViolates(history::checkStrict, "linearizability");
  }

  @Test
  void validityNeedsRisingVersions() {
    history.write("w", V0, "A").changedTo(V2);
    history.write("w", V2, "B").changedTo(V1);
    assertViolates(history::checkCoverable, "validity");
  }

  @Test
  void validityNeedsDistinctVersions() {
    History.Operation first = history.write("w", V0, "A");
    history.write("x", V0, "B").changedTo(V1);
    first.changedTo(V1);
    assertViolates(history::checkCoverable, "validity");
  }

  @Test
  void consolidationForbidsRevisingAVersionThatWasAlreadyReplaced() {
    history.write("w", V0, "A").changedTo(V1);
    history.write("x", V0, "B").changedTo(V1_RIVAL);
    assertViolates(history::checkCoverable, "consolidation");
  }

  @Test
  void continuityForbidsRevisingAVersionThatNobodyProduced() {
    history.write("w", V1, "A").changedTo(V2);
    assertViolates(history::checkCoverable, "continuity");
  }

  @Test
  void evolutionForbidsAShortChainFromOutrankingALongOne() {
    History.Operation slow = history.write("x", V0, "C");
    history.write("w", V0, "A").changedTo(V1);
    history.write("w", V1, "B").changedTo(V2);
    slow.changedTo(new Version(3, 2));
    assertViolates(history::checkCoverable, "evolution");
  }
}
