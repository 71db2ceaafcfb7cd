package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.coaresfs.chunker.BlockMatching;
import org.coaresfs.chunker.Match;
import org.coaresfs.chunker.merge.Content.Block;

/**
 * The edits between two lists of blocks, found by the blocks' identities.
 *
 * <p>Equal blocks are not always the same place. In a run of zeros, say, an overwrite can move the
 * later cuts, so that equal blocks match at a shifted offset; merging on that match would move the
 * other writer's bytes. So a matching run counts only if it is distinctive, or is shifted just as
 * much as a neighbouring run that counts. Any other run is treated as part of an edit.
 */
final class BlockDiff {
  /** The first few blocks of a repetitive stretch can be unique by the accident of their cuts. */
  private static final int UNIQUE_BLOCKS_AMONG_REPEATS = 8;

  /** A run is lone if it is one block that occurs nowhere else. */
  private record Run(
      long baseStart, long sideStart, long length, boolean distinctive, boolean lone) {
    Range inBase() {
      return new Range(baseStart, baseStart + length);
    }

    long shift() {
      return sideStart - baseStart;
    }
  }

  private BlockDiff() {}

  /** Returns edits in ascending order, with unchanged bytes between any two. */
  static List<Edit> between(List<Block> base, List<Block> side) {
    return between(base, side, List.of(), range -> false);
  }

  /**
   * The same, with shorter edits around the ranges of the base that matter, which are in ascending
   * order. The nearest lone block on each side of them counts too, if its bytes are varied.
   */
  static List<Edit> between(
      List<Block> base, List<Block> side, List<Range> focus, Predicate<Range> isVaried) {
    List<Run> runs = runs(base, side);
    boolean[] trusted = new boolean[runs.size()];
    spreadTrust(runs, trusted, 0, 1);
    spreadTrust(runs, trusted, runs.size() - 1, -1);
    int after = 1;
    for (Range range : focus) {
      while (runs.get(after).baseStart < range.end()) {
        after++;
      }
      int before = after - 1;
      while (runs.get(before).inBase().end() > range.start() && !trusted[before]) {
        before--;
      }
      trustNearest(runs, trusted, before, -1, isVaried);
      trustNearest(runs, trusted, after, 1, isVaried);
    }

    var edits = new ArrayList<Edit>();
    Run last = runs.get(0);
    for (int i = 1; i < runs.size(); i++) {
      if (trusted[i]) {
        Run run = runs.get(i);
        edits.add(
            new Edit(
                new Range(last.baseStart + last.length, run.baseStart),
                new Range(last.sideStart + last.length, run.sideStart)));
        last = run;
      }
    }
    edits.removeIf(Edit::isEmpty);
    return edits;
  }

  /** The position of each block, and then of the end. */
  static long[] offsets(List<Block> blocks) {
    long[] offsets = new long[blocks.size() + 1];
    for (int i = 0; i < blocks.size(); i++) {
      offsets[i + 1] = offsets[i] + blocks.get(i).length();
    }
    return offsets;
  }

  /** The matching runs, between two empty ones that stand for the start and the end. */
  private static List<Run> runs(List<Block> base, List<Block> side) {
    long[] baseOffsets = offsets(base);
    long[] sideOffsets = offsets(side);
    Set<Block> repeated = repeated(base);
    repeated.addAll(repeated(side));
    var runs = new ArrayList<Run>();
    runs.add(new Run(0, 0, 0, true, false));
    for (Match match : BlockMatching.match(base, side)) {
      if (match.status() == Match.Status.EQUAL) {
        long start = baseOffsets[match.oldFrom()];
        long unique =
            base.subList(match.oldFrom(), match.oldTo()).stream()
                .filter(block -> !repeated.contains(block))
                .count();
        runs.add(
            new Run(
                start,
                sideOffsets[match.newFrom()],
                baseOffsets[match.oldTo()] - start,
                unique >= UNIQUE_BLOCKS_AMONG_REPEATS
                    || (unique > 1 && unique == match.oldTo() - match.oldFrom()),
                unique == 1 && match.oldTo() - match.oldFrom() == 1));
      }
    }
    runs.add(new Run(baseOffsets[base.size()], sideOffsets[side.size()], 0, true, false));
    return runs;
  }

  private static void spreadTrust(List<Run> runs, boolean[] trusted, int first, int step) {
    long shift = runs.get(first).shift();
    for (int i = first; i >= 0 && i < runs.size(); i += step) {
      Run run = runs.get(i);
      if (trusted[i] || run.distinctive || run.shift() == shift) {
        trusted[i] = true;
        shift = run.shift();
      }
    }
  }

  /** Ends at the first or the last run at the latest, since those always count. */
  private static void trustNearest(
      List<Run> runs, boolean[] trusted, int first, int step, Predicate<Range> isVaried) {
    int i = first;
    while (!trusted[i] && !(runs.get(i).lone && isVaried.test(runs.get(i).inBase()))) {
      i += step;
    }
    trusted[i] = true;
  }

  /** Whether a stretch is made of many small blocks, all different. */
  static boolean areVaried(List<Block> fine) {
    return fine.size() >= UNIQUE_BLOCKS_AMONG_REPEATS && repeated(fine).isEmpty();
  }

  private static Set<Block> repeated(List<Block> blocks) {
    var seen = new HashSet<Block>();
    var repeated = new HashSet<Block>();
    for (Block block : blocks) {
      if (!seen.add(block)) {
        repeated.add(block);
      }
    }
    return repeated;
  }
}
