package org.coaresfs.node.snapshot;

import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.coaresfs.namespace.past.Catalog;

/** Which snapshots are taken by themselves, and how many of each kind are kept. Immutable. */
public final class SnapshotSchedule {
  /** The other half is left for those that are taken by command. */
  private static final int MAX_KEPT = Catalog.MAX_SNAPSHOTS / 2;

  private final Map<Period, Integer> counts;

  private SnapshotSchedule(Map<Period, Integer> counts) {
    this.counts = Collections.unmodifiableMap(counts);
  }

  /**
   * Reads text such as {@code hourly:24,daily:7}. Nothing, {@code off} and {@code none} are no
   * schedule.
   *
   * @throws IllegalArgumentException with a line for the operator, which repeats none of the text
   */
  public static SnapshotSchedule parse(String text) {
    Map<Period, Integer> counts = new EnumMap<>(Period.class);
    if (Set.of("", "off", "none").contains(text.strip())) {
      return new SnapshotSchedule(counts);
    }
    for (String part : text.split(",", -1)) {
      String[] words = part.strip().split(":", -1);
      Period period =
          Arrays.stream(Period.values())
              .filter(each -> each.word().equals(words[0]))
              .findFirst()
              .orElseThrow(
                  () -> refusal("a period must be minutely, hourly, daily, weekly or monthly"));
      if (words.length != 2 || !words[1].matches("0*[1-9][0-9]{0,7}")) {
        throw refusal(period.word() + " needs the number of snapshots to keep, 1 or more");
      } else if (counts.put(period, Integer.parseInt(words[1])) != null) {
        throw refusal(period.word() + " is given twice");
      }
    }
    if (counts.values().stream().mapToInt(count -> count).sum() > MAX_KEPT) {
      throw refusal("a schedule keeps at most " + MAX_KEPT + " snapshots");
    }
    return new SnapshotSchedule(counts);
  }

  private static IllegalArgumentException refusal(String problem) {
    return new IllegalArgumentException(
        problem + "; write a schedule such as snapshots=hourly:24,daily:7, or snapshots=off");
  }

  public boolean isEmpty() {
    return counts.isEmpty();
  }

  /** How many to keep for each period, shortest first. */
  Map<Period, Integer> counts() {
    return counts;
  }

  /** What {@link #parse} reads, with the shortest period first. Empty for no schedule. */
  @Override
  public String toString() {
    return counts.entrySet().stream()
        .map(count -> count.getKey().word() + ":" + count.getValue())
        .collect(Collectors.joining(","));
  }
}
