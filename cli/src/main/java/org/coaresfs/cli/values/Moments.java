package org.coaresfs.cli.values;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Moments of the past, written like "10m ago", "14:30", "yesterday 9am" or in ISO 8601. */
public final class Moments {
  private static final Pattern AMOUNT =
      Pattern.compile("\\G ?([0-9]{1,9}|an?(?= )) ?([a-z]+)(?:,| and)?");
  private static final Pattern CALENDAR =
      Pattern.compile(
          "(?<day>today|yesterday|[0-9]{4}-?[0-9]{2}-?[0-9]{2})?(?:(?:^|t| at | )"
              + "(?<hour>[0-9]{1,2})(?::?(?<minute>[0-9]{2})"
              + "(?::?(?<second>[0-9]{2})(?:[.,](?<fraction>[0-9]{1,9}))?)?)? ?(?<half>am|pm)?"
              + " ?(?<zone>z|utc|[+-][0-9]{2}(?::?[0-9]{2})?)?)?");

  private Moments() {}

  /** A time of day alone means the last time that the clock showed it. */
  public static Instant parse(String text, ZonedDateTime now) {
    String words = text.strip().toLowerCase(Locale.ROOT).replaceAll("\\s+", " ");
    Instant moment;
    try {
      moment = read(words, now);
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time; write it like '10m ago', 14:30 or 2031-05-17T14:30:00Z",
          e);
    }
    if (moment.isAfter(now.toInstant())) {
      throw new IllegalArgumentException("'" + text + "' is in the future; give an earlier time");
    }
    return moment;
  }

  private static Instant read(String words, ZonedDateTime now) {
    if (words.equals("now")) {
      return now.toInstant();
    } else if (words.equals("yesterday")) {
      return now.minusDays(1).toInstant();
    } else if (words.matches("@[0-9]{1,12}(\\.[0-9]{1,9})?")) {
      return Instant.EPOCH.plus(Duration.parse("PT" + words.substring(1) + "S"));
    } else if (words.endsWith(" ago")) {
      return now.toInstant().minus(length(words.substring(0, words.lastIndexOf(' '))));
    }
    return onCalendar(words, now);
  }

  private static Duration length(String words) {
    Matcher amount = AMOUNT.matcher(words);
    Duration sum = Duration.ZERO;
    while (amount.find()) {
      long count = amount.group(1).startsWith("a") ? 1 : Long.parseLong(amount.group(1));
      sum = sum.plus(unit(amount.group(2)).multipliedBy(count));
      if (amount.end() == words.length()) {
        return sum;
      }
    }
    throw new DateTimeException("not a length of time");
  }

  private static Duration unit(String word) {
    return switch (word) {
      case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "week", "weeks" -> Duration.ofDays(7);
      default -> throw new DateTimeException("not a unit");
    };
  }

  private static Instant onCalendar(String words, ZonedDateTime here) {
    Matcher form = CALENDAR.matcher(words);
    // Digits alone could be a length of time, or a version.
    if (words.matches("[0-9]*") || !form.matches()) {
      throw new DateTimeException("not a date or a time of day");
    }
    ZonedDateTime now = here.withZoneSameInstant(zone(form.group("zone"), here.getZone()));
    LocalTime time = form.group("hour") == null ? LocalTime.MIDNIGHT : timeOfDay(form);
    String day = Objects.toString(form.group("day"), "");
    LocalDate date =
        switch (day) {
          case "" -> now.toLocalDate().minusDays(time.isAfter(now.toLocalTime()) ? 1 : 0);
          case "today" -> now.toLocalDate();
          case "yesterday" -> now.toLocalDate().minusDays(1);
          default -> LocalDate.parse(day.replace("-", ""), DateTimeFormatter.BASIC_ISO_DATE);
        };
    return ZonedDateTime.of(date, time, now.getZone()).toInstant();
  }

  private static ZoneId zone(@Nullable String word, ZoneId local) {
    if (word == null) {
      return local;
    }
    return word.equals("z") || word.equals("utc") ? ZoneOffset.UTC : ZoneOffset.of(word);
  }

  private static LocalTime timeOfDay(Matcher form) {
    int hour = Integer.parseInt(form.group("hour"));
    if (form.group("half") != null) {
      if (hour < 1 || hour > 12) {
        throw new DateTimeException("not an hour of a 12-hour clock");
      }
      hour = hour % 12 + (form.group("half").equals("pm") ? 12 : 0);
    }
    String nanos = (Objects.toString(form.group("fraction"), "") + "000000000").substring(0, 9);
    return LocalTime.of(
        hour,
        Integer.parseInt(Objects.toString(form.group("minute"), "0")),
        Integer.parseInt(Objects.toString(form.group("second"), "0")),
        Integer.parseInt(nanos));
  }
}
