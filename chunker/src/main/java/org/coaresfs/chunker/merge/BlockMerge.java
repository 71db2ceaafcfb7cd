package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Breaks a contested stretch of binary data into overlaps of single blocks.
 *
 * <p>Stored blocks overstate what changed: an edit can move the cuts after it, and a version may
 * have been cut again. So this finds the bytes that differ, and then asks which block of the base
 * they fall into. Changes to one block stay together, since nothing is known about its structure.
 */
record BlockMerge(Content base, Content mine, Content theirs, Division division) {
  List<Overlap> refine(Overlap contested) {
    long[] offsets = BlockDiff.offsets(division.divide(base, contested.base()));
    long origin = contested.base().start();
    return Overlap.group(
        byteEdits(mine, contested.mine()),
        byteEdits(theirs, contested.theirs()),
        (first, second) ->
            first.touches(second)
                || blockAt(offsets, lastByte(first.base()) - origin)
                    == blockAt(offsets, second.base().start() - origin));
  }

  private List<Edit> byteEdits(Content side, List<Edit> blockEdits) {
    var bytes = new ByteDiff(base, side);
    var edits = new ArrayList<Edit>();
    for (Edit blocks : blockEdits) {
      bytes.trim(blocks).ifPresent(edit -> edits.addAll(bytes.split(edit, division)));
    }
    return edits;
  }

  private static long lastByte(Range range) {
    return range.isEmpty() ? range.start() : range.end() - 1;
  }

  /** The end of the stretch belongs to its last block. */
  private static int blockAt(long[] offsets, long position) {
    int found = Arrays.binarySearch(offsets, position);
    return Math.min(found >= 0 ? found : -found - 2, offsets.length - 2);
  }
}
