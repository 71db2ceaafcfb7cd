package org.coaresfs.node.collection;

import java.io.IOException;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** Merges sorted runs of marks into ranges that follow one another. Owned by one thread. */
final class Merge {
  private record Head(LongBuffer page, Runs.Pages rest) {
    long mark() {
      return page.get(page.position());
    }
  }

  private final Queue<Head> heads = new PriorityQueue<>(Comparator.comparingLong(Head::mark));
  private final long last;
  private long covered;

  /** Covers the prefixes from {@code first} to {@code last}. No run has a mark below the first. */
  Merge(List<Runs.Pages> runs, long first, long last) throws IOException {
    this.covered = first - 1;
    this.last = last;
    for (Runs.Pages run : runs) {
      offer(new Head(run.next(), run));
    }
  }

  boolean hasNext() {
    return covered < last;
  }

  MarkRange next(int limit) throws IOException {
    long[] marks = new long[limit];
    int size = 0;
    while (size < limit && !heads.isEmpty()) {
      long mark = heads.element().mark();
      marks[size++] = mark;
      while (!heads.isEmpty() && heads.element().mark() == mark) {
        Head head = heads.remove();
        head.page().get();
        offer(head.page().hasRemaining() ? head : new Head(head.rest().next(), head.rest()));
      }
    }
    long first = covered + 1;
    covered = heads.isEmpty() ? last : marks[size - 1];
    return new MarkRange(first, covered, Arrays.copyOf(marks, size));
  }

  private void offer(Head head) {
    if (head.page().hasRemaining() && head.mark() <= last) {
      heads.add(head);
    }
  }
}
