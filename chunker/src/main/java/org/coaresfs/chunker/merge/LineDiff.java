package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.difflib.algorithm.Change;
import com.github.difflib.algorithm.myers.MyersDiffWithLinearSpace;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.chunker.merge.Content.Block;

/**
 * The edits between two texts, in whole lines. A line includes its line end, and is compared as
 * bytes: ISO 8859-1 serves only to hold each byte in one char.
 */
final class LineDiff {
  /** Myers' algorithm is quadratic at worst. A larger rewrite stays one edit. */
  private static final int MAX_MYERS_LINES = 4000;

  private final List<String> before;
  private final List<String> after;

  private LineDiff(List<String> before, List<String> after) {
    this.before = before;
    this.after = after;
  }

  /** Returns edits in ascending order, with unchanged lines between any two. */
  static List<Edit> between(byte[] before, byte[] after) {
    var diff = new LineDiff(lines(before), lines(after));
    long[] beforeOffsets = offsets(diff.before);
    long[] afterOffsets = offsets(diff.after);
    return diff.inLineNumbers().stream()
        .map(
            edit ->
                new Edit(
                    inBytes(edit.replaced(), beforeOffsets),
                    inBytes(edit.replacement(), afterOffsets)))
        .toList();
  }

  private List<Edit> inLineNumbers() {
    var whole = new Edit(new Range(0, before.size()), new Range(0, after.size()));
    List<Edit> parts =
        whole.totalLength() <= MAX_MYERS_LINES
            ? List.of(whole)
            : BlockDiff.between(asBlocks(before), asBlocks(after));
    var edits = new ArrayList<Edit>();
    for (Edit part : parts) {
      List<Edit> found = part.totalLength() <= MAX_MYERS_LINES ? myers(part) : List.of(part);
      // Among repeated lines, a shortest script may shift lines that were only overwritten.
      if (part.growth() == 0) {
        List<Edit> inPlace = inPlace(part);
        found = Edit.totalLength(inPlace) <= Edit.totalLength(found) ? inPlace : found;
      }
      edits.addAll(found);
    }
    return edits;
  }

  private List<Edit> myers(Edit part) {
    var edits = new ArrayList<Edit>();
    for (Change change :
        new MyersDiffWithLinearSpace<String>()
            .computeDiff(
                select(before, part.replaced()), select(after, part.replacement()), null)) {
      var edit =
          new Edit(
              new Range(change.startOriginal, change.endOriginal),
              new Range(change.startRevised, change.endRevised));
      append(edits, edit.within(part));
    }
    return edits;
  }

  private List<Edit> inPlace(Edit part) {
    List<String> replaced = select(before, part.replaced());
    List<String> replacement = select(after, part.replacement());
    var edits = new ArrayList<Edit>();
    for (int i = 0; i < replaced.size(); i++) {
      if (!replaced.get(i).equals(replacement.get(i))) {
        var line = new Range(i, i + 1L);
        append(edits, new Edit(line, line).within(part));
      }
    }
    return edits;
  }

  private static void append(List<Edit> edits, Edit edit) {
    int last = edits.size() - 1;
    if (last >= 0 && edits.get(last).replaced().end() == edit.replaced().start()) {
      edits.set(last, edits.get(last).through(edit));
    } else {
      edits.add(edit);
    }
  }

  private static List<String> lines(byte[] text) {
    var lines = new ArrayList<String>();
    int start = 0;
    for (int i = 0; i < text.length; i++) {
      if (text[i] == Text.NEWLINE || i == text.length - 1) {
        lines.add(new String(text, start, i + 1 - start, ISO_8859_1));
        start = i + 1;
      }
    }
    return lines;
  }

  private static List<Block> asBlocks(List<String> lines) {
    return lines.stream().map(line -> new Block(line, 1)).toList();
  }

  private static long[] offsets(List<String> lines) {
    return BlockDiff.offsets(lines.stream().map(line -> new Block(line, line.length())).toList());
  }

  private static List<String> select(List<String> lines, Range range) {
    return lines.subList((int) range.start(), (int) range.end());
  }

  private static Range inBytes(Range lines, long[] offsets) {
    return new Range(offsets[(int) lines.start()], offsets[(int) lines.end()]);
  }
}
