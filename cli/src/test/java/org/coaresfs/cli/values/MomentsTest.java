package org.coaresfs.cli.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MomentsTest {
  private static final ZonedDateTime NOW =
      ZonedDateTime.parse("2031-05-17T15:00:00+02:00[Europe/Berlin]");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          now | 2031-05-17T13:00:00Z
          10m ago | 2031-05-17T12:50:00Z
          2h30m ago | 2031-05-17T10:30:00Z
          1 day and  5 Seconds ago | 2031-05-16T12:59:55Z
          an hour ago | 2031-05-17T12:00:00Z
          14:30 | 2031-05-17T12:30:00Z
          15:30:05 | 2031-05-16T13:30:05Z
          2:30 PM | 2031-05-17T12:30:00Z
          12am | 2031-05-16T22:00:00Z
          yesterday | 2031-05-16T13:00:00Z
          yesterday at 9am | 2031-05-16T07:00:00Z
          2031-01-02 | 2031-01-01T23:00:00Z
          2031-05-17 14:30:01 | 2031-05-17T12:30:01Z
          2031-05-17T10:30:00.123456789Z | 2031-05-17T10:30:00.123456789Z
          2031-05-17T01:30:00,5-05:00 | 2031-05-17T06:30:00.5Z
          2031-05-17 10:30:00.25 +0000 | 2031-05-17T10:30:00.25Z
          20310517T103000Z | 2031-05-17T10:30:00Z
          @1000000000.5 | 2001-09-09T01:46:40.5Z
          """)
  void readsTimesAsPeopleTypeThem(String text, Instant expected) {
    assertThat(Moments.parse(text, NOW)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "10", "10m", "ago", "5 moons ago", "1h x ago", "25:00", "13pm", "2031-02-30"})
  void refusesWhatIsNoTime(String text) {
    assertThatThrownBy(() -> Moments.parse(text, NOW)).hasMessageContaining("is not a time; write");
  }

  @Test
  void refusesTheFuture() {
    assertThatThrownBy(() -> Moments.parse("today 15:01", NOW)).hasMessageContaining("future");
  }
}
