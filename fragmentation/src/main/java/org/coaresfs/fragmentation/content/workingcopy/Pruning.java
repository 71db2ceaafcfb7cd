package org.coaresfs.fragmentation.content.workingcopy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;

/** Takes the data out of changes that later ones hide, so that it need not be stored. */
final class Pruning {
  private record Range(long offset, long length) {}

  private Pruning() {}

  /** Changes with the same effect on every version. */
  static List<Change> prune(List<Change> changes) {
    if (changes.size() < 2) {
      return changes;
    }
    List<Change> kept = new ArrayList<>(changes);
    Set<Range> rewritten = new HashSet<>();
    long survivingBytes = Long.MAX_VALUE;
    for (int i = kept.size() - 1; i >= 0; i--) {
      Change change = kept.get(i);
      long length = Entries.length(change.content());
      if (change instanceof Change.Truncate truncate) {
        survivingBytes = Math.min(survivingBytes, truncate.size());
      } else if (change instanceof Change.Write write) {
        boolean hidden = !rewritten.add(new Range(write.offset(), length));
        kept.set(i, keepingFirst(hidden ? 0 : survivingBytes - write.offset(), change));
      } else if (change instanceof Change.Recut recut) {
        kept.set(i, keepingFirst(survivingBytes - recut.offset(), change));
      } else {
        // An append may land anywhere, even at the start.
        kept.set(i, keepingFirst(survivingBytes, change));
      }
    }
    return kept;
  }

  /** A hole stands in for the hidden data, since its length may decide where an append lands. */
  private static Change keepingFirst(long visibleBytes, Change change) {
    long length = Entries.length(change.content());
    long visible = Math.max(0, visibleBytes);
    if (visible >= length) {
      return change;
    }
    List<Entry> content = new ArrayList<>(Entries.slice(change.content(), 0, visible));
    content.add(new Extent.Hole(length - visible));
    return change.withContent(content);
  }
}
