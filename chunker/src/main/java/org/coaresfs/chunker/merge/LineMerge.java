package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.List;

/** Breaks a contested stretch of text into overlaps of lines. Adjacent lines do not conflict. */
record LineMerge(Content base, Content mine, Content theirs, Division division) {
  /** Longer edits are split by content before their lines are compared. */
  private static final int SPLIT_ABOVE_BYTES = 256 << 10;

  /** Bounds memory. An edit that is longer still after splitting stays whole. */
  private static final int MAX_DIFF_BYTES = 2 << 20;

  boolean suits(Overlap contested) {
    return Text.begins(mine)
        && Text.fills(mine, contested.inMine())
        && Text.fills(theirs, contested.inTheirs())
        && Text.fills(base, contested.base());
  }

  /** Lines may reach out of the contested blocks, but not out of {@code room}. */
  List<Overlap> refine(Overlap contested, Range room) {
    return Overlap.group(
        lineEdits(mine, contested.mine(), room),
        lineEdits(theirs, contested.theirs(), room),
        this::cannotFollow);
  }

  private List<Edit> lineEdits(Content side, List<Edit> blockEdits, Range room) {
    var bytes = new ByteDiff(base, side);
    var narrowed = new ArrayList<Edit>();
    for (Edit blocks : blockEdits) {
      bytes
          .trim(blocks)
          .map(e -> exceeds(e, SPLIT_ABOVE_BYTES) ? bytes.split(e, division) : List.of(e))
          .ifPresent(narrowed::addAll);
    }
    var edits = new ArrayList<Edit>();
    for (Edit edit : wholeLines(narrowed, room)) {
      if (exceeds(edit, MAX_DIFF_BYTES)) {
        edits.add(edit);
      } else {
        LineDiff.between(edit.replaced().readFrom(base), edit.replacement().readFrom(side))
            .forEach(lines -> edits.add(lines.within(edit)));
      }
    }
    return edits;
  }

  /** Widens each edit to shared line ends on both sides, and joins those that then meet. */
  private List<Edit> wholeLines(List<Edit> edits, Range room) {
    var widened = new ArrayList<Edit>();
    int next = 0;
    long floor = room.start();
    while (next < edits.size()) {
      Edit edit = edits.get(next++);
      edit = edit.widen(bytesSinceNewline(new Range(floor, edit.replaced().start())), 0);
      long rest = bytesThroughNewline(new Range(edit.replaced().end(), room.end()));
      while (next < edits.size()
          && edits.get(next).replaced().start() <= edit.replaced().end() + rest) {
        edit = edit.through(edits.get(next++));
        rest = bytesThroughNewline(new Range(edit.replaced().end(), room.end()));
      }
      widened.add(edit.widen(0, rest));
      floor = edit.replaced().end() + rest;
    }
    return widened;
  }

  private int bytesSinceNewline(Range before) {
    byte[] bytes = before.tail(Text.MAX_LINE_BYTES).readFrom(base);
    int start = bytes.length;
    while (start > 0 && bytes[start - 1] != Text.NEWLINE) {
      start--;
    }
    return bytes.length - start;
  }

  private int bytesThroughNewline(Range after) {
    byte[] bytes = after.head(Text.MAX_LINE_BYTES).readFrom(base);
    int end = 0;
    while (end < bytes.length && bytes[end] != Text.NEWLINE) {
      end++;
    }
    return Math.min(bytes.length, end + 1);
  }

  /** Whether applying two adjacent edits one after the other would be a guess. */
  private boolean cannotFollow(Overlap first, Overlap second) {
    boolean secondIsMine = !second.mine().isEmpty();
    List<Edit> others = secondIsMine ? first.theirs() : first.mine();
    if (!first.touches(second) || others.isEmpty()) {
      return false;
    }
    boolean firstInserts = first.base().isEmpty();
    boolean secondInserts = second.base().isEmpty();
    if (firstInserts && secondInserts) {
      return true;
    }
    Content firstSide = secondIsMine ? theirs : mine;
    Range firstText = secondIsMine ? first.inTheirs() : first.inMine();
    Range secondText = secondIsMine ? second.inMine() : second.inTheirs();
    if (firstText.isEmpty() || secondText.isEmpty()) {
      return false;
    }
    if (firstText.tail(1).readFrom(firstSide)[0] != Text.NEWLINE) {
      return true;
    }
    // An insertion that the adjacent edit repeats was probably made by both, and would be doubled.
    var repeated = new Edit(firstText.tail(secondText.length()), secondText);
    if (firstInserts) {
      repeated = new Edit(firstText, secondText.head(firstText.length()));
    }
    return (firstInserts || secondInserts)
        && new ByteDiff(firstSide, secondIsMine ? mine : theirs).changesNothing(repeated);
  }

  private static boolean exceeds(Edit edit, int limit) {
    return Math.max(edit.replaced().length(), edit.replacement().length()) > limit;
  }
}
