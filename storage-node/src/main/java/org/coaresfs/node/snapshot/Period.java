package org.coaresfs.node.snapshot;

import java.time.DayOfWeek;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.Locale;

/** How often the schedule takes a snapshot. Periods are in UTC, and weeks begin on Monday. */
enum Period {
  MINUTELY,
  HOURLY,
  DAILY,
  WEEKLY,
  MONTHLY;

  private static final DateTimeFormatter IN_NAMES =
      DateTimeFormatter.ofPattern("uuuu-MM-dd-HHmm", Locale.ROOT);

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The name of the snapshot for the period that has this moment. Names sort as periods do. */
  String nameAt(Instant moment) {
    return word() + "-" + IN_NAMES.format(start(moment.atOffset(ZoneOffset.UTC)));
  }

  /** Whether a scheduled snapshot of this name is one of this period's. */
  boolean owns(String name) {
    return name.startsWith(word() + "-");
  }

  private OffsetDateTime start(OffsetDateTime time) {
    OffsetDateTime day = time.truncatedTo(ChronoUnit.DAYS);
    return switch (this) {
      case MINUTELY -> time.truncatedTo(ChronoUnit.MINUTES);
      case HOURLY -> time.truncatedTo(ChronoUnit.HOURS);
      case DAILY -> day;
      case WEEKLY -> day.with(TemporalAdjusters.previousOrSame(DayOfWeek.MONDAY));
      case MONTHLY -> day.withDayOfMonth(1);
    };
  }
}
