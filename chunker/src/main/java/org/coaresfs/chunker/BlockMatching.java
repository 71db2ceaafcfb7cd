package org.coaresfs.chunker;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.chunker.Match.Status;

/**
 * The paper's block matching, in O(n log n) however often blocks repeat.
 *
 * <p>It is a patience diff: blocks that occur once on each side are anchors, and what lies between
 * anchors is matched in the same way. The result is always a correct edit script, though with
 * repeated blocks not always the shortest.
 */
public final class BlockMatching {
  /** Each level visits a block at most once, so this keeps the work near linear. */
  private static final int MAX_DEPTH = 6;

  private final List<?> before;
  private final List<?> after;
  private final List<Match> matches = new ArrayList<>();
  private int oldDone;
  private int newDone;

  private BlockMatching(List<?> before, List<?> after) {
    this.before = before;
    this.after = after;
  }

  /** Returns matches that cover both lists in order. Blocks are compared with {@code equals}. */
  public static <T> List<Match> match(List<T> before, List<T> after) {
    var matching = new BlockMatching(new ArrayList<>(before), new ArrayList<>(after));
    matching.matchRange(0, before.size(), 0, after.size(), 0);
    matching.reportGap(before.size(), after.size());
    return List.copyOf(matching.matches);
  }

  private void matchRange(int oldFrom, int oldTo, int newFrom, int newTo, int depth) {
    int shorter = Math.min(oldTo - oldFrom, newTo - newFrom);
    int head = 0;
    while (head < shorter && same(oldFrom + head, newFrom + head)) {
      head++;
    }
    int tail = 0;
    while (head + tail < shorter && same(oldTo - tail - 1, newTo - tail - 1)) {
      tail++;
    }
    reportEqual(oldFrom, newFrom, head);
    if (head + tail < shorter && depth < MAX_DEPTH) {
      matchMiddle(oldFrom + head, oldTo - tail, newFrom + head, newTo - tail, depth);
    }
    reportEqual(oldTo - tail, newTo - tail, tail);
  }

  private void matchMiddle(int oldFrom, int oldTo, int newFrom, int newTo, int depth) {
    List<?> oldPart = before.subList(oldFrom, oldTo);
    List<?> newPart = after.subList(newFrom, newTo);
    List<Anchor> anchors = Anchor.between(oldPart, newPart);
    if (anchors.isEmpty()) {
      return;
    }
    int oldNext = oldFrom;
    int newNext = newFrom;
    for (Anchor anchor : anchors) {
      int oldIndex = oldFrom + anchor.oldIndex();
      int newIndex = newFrom + anchor.newIndex();
      matchRange(oldNext, oldIndex, newNext, newIndex, depth + 1);
      reportEqual(oldIndex, newIndex, 1);
      oldNext = oldIndex + 1;
      newNext = newIndex + 1;
    }
    matchRange(oldNext, oldTo, newNext, newTo, depth + 1);
  }

  private boolean same(int oldIndex, int newIndex) {
    return before.get(oldIndex).equals(after.get(newIndex));
  }

  private void reportEqual(int oldFrom, int newFrom, int count) {
    if (count > 0) {
      reportGap(oldFrom, newFrom);
      report(Status.EQUAL, count, count);
    }
  }

  private void reportGap(int oldTo, int newTo) {
    int paired = Math.min(oldTo - oldDone, newTo - newDone);
    report(Status.MODIFIED, paired, paired);
    report(Status.DELETED, oldTo - oldDone, 0);
    report(Status.INSERTED, 0, newTo - newDone);
  }

  private void report(Status status, int oldCount, int newCount) {
    if (oldCount == 0 && newCount == 0) {
      return;
    }
    int oldFrom = oldDone;
    int newFrom = newDone;
    if (!matches.isEmpty() && matches.get(matches.size() - 1).status() == status) {
      Match continued = matches.remove(matches.size() - 1);
      oldFrom = continued.oldFrom();
      newFrom = continued.newFrom();
    }
    oldDone += oldCount;
    newDone += newCount;
    matches.add(new Match(status, oldFrom, oldDone, newFrom, newDone));
  }
}
