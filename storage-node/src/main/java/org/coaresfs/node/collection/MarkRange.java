package org.coaresfs.node.collection;

import java.util.Arrays;
import java.util.List;

/** Every mark from one prefix to another, both included, in order. It never changes. */
final class MarkRange {
  private final long first;
  private final long last;
  private final long[] prefixes;

  MarkRange(long first, long last, long[] prefixes) {
    this.first = first;
    this.last = last;
    this.prefixes = prefixes;
  }

  long first() {
    return first;
  }

  long last() {
    return last;
  }

  int size() {
    return prefixes.length;
  }

  long get(int index) {
    return prefixes[index];
  }

  /** The position of the first mark from this prefix up. */
  int indexOf(long prefix) {
    int found = Arrays.binarySearch(prefixes, prefix);
    return found >= 0 ? found : -found - 1;
  }

  /** The first {@code limit} marks from this position on. */
  List<Long> slice(int index, int limit) {
    return Arrays.stream(prefixes, index, Math.min(size(), index + limit)).boxed().toList();
  }
}
