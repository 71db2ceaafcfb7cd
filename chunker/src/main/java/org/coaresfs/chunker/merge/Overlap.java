package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiPredicate;

/** A range of the base with the edits of both writers in it. They are decided together. */
record Overlap(Range base, List<Edit> mine, List<Edit> theirs) {
  private static final Comparator<Edit> BASE_ORDER =
      Comparator.comparingLong((Edit edit) -> edit.replaced().start())
          .thenComparingLong(edit -> edit.replaced().end());

  /**
   * Sorts two ascending lists of edits into overlaps.
   *
   * @param joins whether the second overlap, a single edit that starts at or after the end of the
   *     first, belongs with it
   */
  static List<Overlap> group(
      List<Edit> mine, List<Edit> theirs, BiPredicate<Overlap, Overlap> joins) {
    var overlaps = new ArrayList<Overlap>();
    int m = 0;
    int t = 0;
    while (m < mine.size() || t < theirs.size()) {
      boolean mineIsNext =
          t == theirs.size()
              || (m < mine.size() && BASE_ORDER.compare(mine.get(m), theirs.get(t)) <= 0);
      Edit edit = mineIsNext ? mine.get(m++) : theirs.get(t++);
      var next = new Overlap(edit.replaced(), new ArrayList<>(), new ArrayList<>());
      (mineIsNext ? next.mine : next.theirs).add(edit);
      int last = overlaps.size() - 1;
      if (last >= 0
          && (next.base.start() < overlaps.get(last).base.end()
              || joins.test(overlaps.get(last), next))) {
        overlaps.set(last, overlaps.get(last).absorb(next));
      } else {
        overlaps.add(next);
      }
    }
    return overlaps;
  }

  boolean isContested() {
    return !mine.isEmpty() && !theirs.isEmpty();
  }

  boolean touches(Overlap later) {
    return base.end() == later.base.start();
  }

  /** What stands in my version in place of the base range. I must have an edit here. */
  Range inMine() {
    return replacement(mine);
  }

  /** What stands in their version in place of the base range. They must have an edit here. */
  Range inTheirs() {
    return replacement(theirs);
  }

  private Range replacement(List<Edit> edits) {
    Edit all = edits.get(0).through(edits.get(edits.size() - 1));
    return all.replacement()
        .widen(all.replaced().start() - base.start(), base.end() - all.replaced().end());
  }

  /** Reuses this overlap's lists, which keeps grouping linear. */
  private Overlap absorb(Overlap later) {
    mine.addAll(later.mine);
    theirs.addAll(later.theirs);
    return new Overlap(
        new Range(base.start(), Math.max(base.end(), later.base.end())), mine, theirs);
  }
}
