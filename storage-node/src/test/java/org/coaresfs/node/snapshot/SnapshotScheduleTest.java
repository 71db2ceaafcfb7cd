package org.coaresfs.node.snapshot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotScheduleTest {
  @Test
  void aScheduleReadsBackInOrder() {
    assertThat(SnapshotSchedule.parse("daily:7, hourly:24")).hasToString("hourly:24,daily:7");
    assertThat(SnapshotSchedule.parse("off").isEmpty()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"daily", "daily:0", "daily:-1", "yearly:1", "daily:1,daily:2", "daily:5001", ","})
  void aBadScheduleGetsItsCure(String text) {
    assertThatThrownBy(() -> SnapshotSchedule.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("; write a schedule such as");
  }

  @Test
  void aSnapshotIsNamedForTheStartOfItsPeriod() {
    Instant sunday = Instant.parse("2027-01-03T23:59:59Z");
    assertThat(Arrays.stream(Period.values()).map(period -> period.nameAt(sunday)))
        .containsExactly(
            "minutely-2027-01-03-2359",
            "hourly-2027-01-03-2300",
            "daily-2027-01-03-0000",
            "weekly-2026-12-28-0000",
            "monthly-2027-01-01-0000");
  }
}
