package org.coaresfs.cli.values;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time, written like 500ms, 30s, 5m, 2h or 7d. A bare number counts seconds. */
public final class Durations {
  private static final Pattern FORM = Pattern.compile("([0-9]{1,9}) ?([a-z]*)");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms", ChronoUnit.MILLIS,
          "", ChronoUnit.SECONDS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS,
          "d", ChronoUnit.DAYS);

  /** Timers count nanoseconds in a long, which holds 292 years. */
  private static final Duration LONGEST = Duration.ofDays(100 * 365);

  private Durations() {}

  public static Duration parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    ChronoUnit unit = form.matches() ? UNITS.get(form.group(2)) : null;
    if (unit == null) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a length of time; write it like 500ms, 30s or 5m");
    }
    Duration duration = Duration.of(Long.parseLong(form.group(1)), unit);
    if (duration.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException("'" + text + "' is too long; give at most 100 years");
    }
    return duration;
  }
}
