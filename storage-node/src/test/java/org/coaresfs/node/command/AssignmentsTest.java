package org.coaresfs.node.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.settings.Terms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssignmentsTest {
  @ParameterizedTest
  @CsvSource({
    "24h, 24h",
    "0, off",
    "0s, off",
    "OFF, off",
    "90m, 1h30m",
    "1h30m, 1h30m",
    "1.5 days, 36h",
    "2w, 14d",
    "PT45S, 45s",
    "3 days and 2 hours, 3d2h"
  })
  void aTermIsReadAsPeopleWriteItAndShownAsItIsRead(String given, String shown) {
    Duration term = Assignments.parse(List.of("history=" + given)).history().orElseThrow();
    assertThat(Terms.format(term)).isEqualTo(shown);
    assertThat(Terms.parse(shown)).isEqualTo(term);
  }

  @Test
  void onlyWhatIsGivenChanges() {
    assertThat(Assignments.parse(List.of("snapshots=daily:7,hourly:24")))
        .isEqualTo(new Assignments(Optional.empty(), Optional.of("hourly:24,daily:7")));
    assertThat(Assignments.parse(List.of("snapshots=off")).snapshots()).contains("");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          history                 | not KEY=VALUE        | history=24h
          histroy=1h              | no setting 'histroy' | history or snapshots
          history=                | not a length of time | history=24h
          history=24              | needs a unit         | history=24h
          history=-1h             | not a length of time | history=24h
          history=1M              | minutes or months    | history=90m
          history=5parsecs        | a unit must be       | history=7d
          history=9999999999y     | at most 100 years    | history=7d
          history=PT0.1S          | at least a second    | history=off
          history=1h history=2h   | given twice          | once
          snapshots=often:3       | a period must be     | hourly:24
          history=1h snapshots=daily | number of snapshots | hourly:24
          """)
  void aWrongWordGetsItsCauseAndItsCure(String words, String cause, String cure) {
    assertThatThrownBy(() -> Assignments.parse(List.of(words.split(" "))))
        .isInstanceOf(AdminException.class)
        .hasMessageContainingAll(cause, cure);
  }

  @Property(tries = 500)
  void anyTextIsTakenOrRefusedInOneLine(@ForAll String text) {
    try {
      assertThat(Assignments.parse(List.of("history=" + text)).history()).isPresent();
    } catch (AdminException e) {
      assertThat(e).message().hasLineCount(1).hasSizeLessThan(250);
    }
  }
}
