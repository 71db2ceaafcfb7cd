package org.coaresfs.node.settings;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How long history is kept, in words. */
public final class Terms {
  private static final Set<String> OFF = Set.of("off", "none", "no", "false", "disabled");
  private static final Pattern PART =
      Pattern.compile("\\G ?([0-9]{1,10}(?:\\.[0-9]{1,6})?|\\.[0-9]{1,6}) ?([a-z]+)(?:,| and)?");
  private static final Duration LONGEST = Duration.ofDays(100 * 365);
  private static final int MAX_CHARACTERS = 100;

  private Terms() {}

  /**
   * Reads such as 24h, 1h30m, 1.5 days, PT24H, 0 or off.
   *
   * @throws IllegalArgumentException with a line for the operator, which repeats none of the text
   */
  public static Duration parse(String text) {
    String spaced = text.replaceAll("[\\s\\p{Z}]+", " ").strip();
    String plain = spaced.toLowerCase(Locale.ROOT);
    if (OFF.contains(plain) || plain.matches("0+")) {
      return Duration.ZERO;
    } else if (plain.isEmpty() || plain.length() > MAX_CHARACTERS) {
      throw unreadable();
    } else if (plain.matches("[0-9.]+")) {
      throw refusal("a number needs a unit");
    } else if (spaced.matches("[0-9.]+ ?M")) {
      throw refusal("M could be minutes or months");
    }
    Duration term = plain.startsWith("p") ? iso(plain) : sum(plain);
    if (term.isNegative() || (!term.isZero() && term.toSeconds() == 0)) {
      throw refusal("it must be at least a second");
    } else if (term.compareTo(LONGEST) > 0) {
      throw refusal("it may be at most 100 years");
    }
    return Duration.ofSeconds(term.toSeconds());
  }

  /** What {@link #parse} reads. */
  public static String format(Duration term) {
    long seconds = term.toSeconds();
    if (seconds == 0) {
      return "off";
    }
    long days = term.toDays() < 2 ? 0 : term.toDays();
    return part(days, "d")
        + part(term.toHours() - 24 * days, "h")
        + part(term.toMinutesPart(), "m")
        + part(term.toSecondsPart(), "s");
  }

  private static String part(long count, String unit) {
    return count == 0 ? "" : count + unit;
  }

  private static Duration iso(String text) {
    try {
      return Duration.parse(text);
    } catch (DateTimeParseException e) {
      throw unreadable();
    }
  }

  private static Duration sum(String text) {
    Matcher part = PART.matcher(text);
    BigDecimal seconds = BigDecimal.ZERO;
    int end = 0;
    while (part.find()) {
      BigDecimal unit = BigDecimal.valueOf(unit(part.group(2)).toSeconds());
      seconds = seconds.add(new BigDecimal(part.group(1)).multiply(unit));
      end = part.end();
    }
    if (end < text.length()) {
      throw unreadable();
    }
    return Duration.ofSeconds(seconds.setScale(0, RoundingMode.CEILING).longValueExact());
  }

  private static Duration unit(String word) {
    return switch (word) {
      case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "wk", "wks", "week", "weeks" -> Duration.ofDays(7);
      case "mo", "month", "months" -> Duration.ofDays(31);
      case "y", "yr", "yrs", "year", "years" -> Duration.ofDays(365);
      default -> throw refusal("a unit must be s, m, h, d, w, mo or y");
    };
  }

  private static IllegalArgumentException unreadable() {
    return refusal("that is not a length of time");
  }

  private static IllegalArgumentException refusal(String problem) {
    return new IllegalArgumentException(
        problem + "; write it like history=24h, history=90m or history=7d, or history=off");
  }
}
