package org.coaresfs.node.command;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.settings.Terms;
import org.coaresfs.node.snapshot.SnapshotSchedule;

/** The settings that a command changes. */
record Assignments(Optional<Duration> history, Optional<String> snapshots) {
  private static final int MAX_QUOTED = 60;

  /** Reads words of the form KEY=VALUE, or fails for the first that is wrong. */
  static Assignments parse(List<String> words) {
    if (words.isEmpty()) {
      throw AdminException.usage("no setting is given; write such as history=24h");
    }
    Optional<Duration> history = Optional.empty();
    Optional<String> snapshots = Optional.empty();
    Set<String> seen = new HashSet<>();
    for (String word : words) {
      int sign = word.indexOf('=');
      if (sign < 0) {
        throw AdminException.usage(
            quote(word) + " is not KEY=VALUE; write such as history=24h, with no spaces");
      }
      String key = word.substring(0, sign).strip().toLowerCase(Locale.ROOT);
      String value = word.substring(sign + 1);
      if (!seen.add(key)) {
        throw AdminException.usage(quote(key) + " is given twice; give it once");
      }
      try {
        switch (key) {
          case "history" -> history = Optional.of(Terms.parse(value));
          case "snapshots" ->
              snapshots =
                  Optional.of(SnapshotSchedule.parse(value.toLowerCase(Locale.ROOT)).toString());
          default ->
              throw AdminException.usage(
                  "there is no setting " + quote(key) + "; give history or snapshots");
        }
      } catch (IllegalArgumentException e) {
        throw AdminException.usage("cannot set " + quote(word) + ": " + e.getMessage());
      }
    }
    return new Assignments(history, snapshots);
  }

  private static String quote(String text) {
    String shown = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return "'" + shown.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]", "?") + "'";
  }
}
