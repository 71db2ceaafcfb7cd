package org.coaresfs.fuse.lowlevel;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SignalsTest {
  @ParameterizedTest
  @CsvSource({
    "0, 10000, 0, ROUTINE",
    "400000, 0, 0, ROUTINE",
    "0, 0, 0, ROUTINE",
    "0, 12000, 0, OTHER",
    "0, 10002, 0, STOP",
    "0, 10002, 2, ROUTINE",
    "100, 4000, 0, FATAL",
    "8000000000000000, 0, 0, OTHER"
  })
  void theMostUrgentUnblockedSignalCounts(
      String own, String shared, String blocked, Signals expected) {
    assertThat(
            Signals.of(
                List.of(
                    "Name:\tcat", "SigPnd:\t" + own, "ShdPnd:\t" + shared, "SigBlk:\t" + blocked)))
        .isEqualTo(expected);
  }

  @Test
  void noSignalEndsAHealthyCall() {
    assertThat(Signals.values()).noneMatch(signals -> signals.end(Duration.ofMillis(500), true));
  }

  @Test
  void onlyARequestToStopEndsAStuckChange() {
    assertThat(
            Stream.of(Signals.values())
                .filter(signals -> signals.end(Duration.ofSeconds(30), false)))
        .containsExactly(Signals.STOP, Signals.FATAL);
  }
}
