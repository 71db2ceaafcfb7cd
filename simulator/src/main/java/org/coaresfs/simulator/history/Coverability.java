package org.coaresfs.simulator.history;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The paper's conditions on successful writes: validity, consolidation, continuity and evolution.
 * The total order of writes is that of the versions they produce.
 */
final class Coverability {
  private Coverability() {}

  static void check(List<Step> steps) {
    NavigableMap<Version, Step> writes = validity(steps);
    continuity(writes);
    consolidation(writes.values());
    evolution(writes);
  }

  /** Each write produces a new, greater version. With continuity, each descends from the first. */
  private static NavigableMap<Version, Step> validity(List<Step> steps) {
    NavigableMap<Version, Step> writes = new TreeMap<>();
    for (Step step : steps) {
      if (!step.changed()) {
        continue;
      }
      if (step.revised().compareTo(step.state().version()) >= 0) {
        throw new Violation("validity", step + " does not raise the version");
      }
      Step twin = writes.put(step.state().version(), step);
      if (twin != null) {
        throw new Violation("validity", twin + " and " + step + " produce one version");
      }
    }
    return writes;
  }

  private static void continuity(Map<Version, Step> writes) {
    for (Step write : writes.values()) {
      if (write.revised().equals(Version.INITIAL)) {
        continue;
      }
      Step parent = writes.get(write.revised());
      if (parent == null || write.precedes(parent)) {
        throw new Violation("continuity", "no earlier write produced the base of " + write);
      }
    }
  }

  private static void consolidation(Collection<Step> writes) {
    for (Step first : writes) {
      for (Step second : writes) {
        if (first.precedes(second) && first.state().version().compareTo(second.revised()) > 0) {
          throw new Violation("consolidation", second + " revises a version older than " + first);
        }
      }
    }
  }

  /** Any two versions share the initial one as an ancestor, so comparing depths covers all. */
  private static void evolution(NavigableMap<Version, Step> writes) {
    Map<Version, Integer> depths = new HashMap<>(Map.of(Version.INITIAL, 0));
    int deepest = 0;
    for (Step write : writes.values()) {
      int depth = requireNonNull(depths.get(write.revised())) + 1;
      if (depth < deepest) {
        throw new Violation("evolution", write + " outranks a longer chain of revisions");
      }
      deepest = depth;
      depths.put(write.state().version(), depth);
    }
  }
}
