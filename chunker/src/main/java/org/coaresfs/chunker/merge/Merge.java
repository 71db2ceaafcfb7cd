package org.coaresfs.chunker.merge;

import java.util.List;

/**
 * The outcome of a three-way merge.
 *
 * @param patch turns their version into the merged one: each edit replaces a range of theirs with a
 *     range of mine. In ascending order.
 * @param changes what became of each of my changes, in ascending order
 */
public record Merge(List<Edit> patch, List<Change> changes) {
  /**
   * A range of the base that I replaced with a range of mine, and whether that is in the result.
   */
  public record Change(Range base, Range mine, boolean prevailed) {}

  /** The outcome in which their version stands as it is, and none of my changes prevails. */
  Merge refused() {
    return new Merge(
        List.of(),
        changes.stream().map(change -> new Change(change.base(), change.mine(), false)).toList());
  }

  public boolean hasConflicts() {
    return changes.stream().anyMatch(change -> !change.prevailed());
  }
}
