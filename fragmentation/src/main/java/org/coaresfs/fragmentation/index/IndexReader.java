package org.coaresfs.fragmentation.index;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;

/** Answers questions about a root by descending into the pages that they concern. Thread-safe. */
public final class IndexReader {
  private final Pages pages;

  public IndexReader(Pages pages) {
    this.pages = pages;
  }

  /** The extents below the entries, in file order. */
  public List<Extent> extents(List<? extends Entry> entries) throws IOException {
    return extents(entries, Integer.MAX_VALUE);
  }

  /** The first extents below the entries, at most {@code limit} of them. */
  public List<Extent> extents(List<? extends Entry> entries, int limit) throws IOException {
    List<Extent> extents = new ArrayList<>();
    collect(entries, limit, extents);
    return extents;
  }

  /** The offset of the first byte that is not in a hole. */
  public OptionalLong firstData(List<Entry> entries) throws IOException {
    return first(entries, entry -> entry.allocated() > 0);
  }

  /** The offset of the first byte that is in a hole. */
  public OptionalLong firstHole(List<Entry> entries) throws IOException {
    return first(entries, entry -> entry.allocated() < entry.length() || !isMeasured(entry));
  }

  /** The same entries, each with its exact allocated size. Only these can be stored. */
  public List<Entry> measured(List<Entry> entries) throws IOException {
    List<Entry> measured = new ArrayList<>(entries.size());
    for (Entry entry : entries) {
      if (entry instanceof Subtree tree && !tree.measured()) {
        measured.add(tree.withAllocated(Entries.allocated(measured(tree.children(pages)))));
      } else {
        measured.add(entry);
      }
    }
    return measured;
  }

  private void collect(List<? extends Entry> entries, int limit, List<Extent> found)
      throws IOException {
    for (Entry entry : entries) {
      if (found.size() == limit) {
        return;
      }
      if (entry instanceof Subtree tree) {
        collect(tree.children(pages), limit, found);
      } else {
        found.add((Extent) entry);
      }
    }
  }

  private OptionalLong first(List<Entry> entries, Predicate<Entry> mayHoldIt) throws IOException {
    long start = 0;
    for (Entry entry : entries) {
      if (mayHoldIt.test(entry)) {
        OptionalLong within =
            entry instanceof Subtree tree
                ? first(tree.children(pages), mayHoldIt)
                : OptionalLong.of(0);
        if (within.isPresent()) {
          return OptionalLong.of(start + within.getAsLong());
        }
      }
      start += entry.length();
    }
    return OptionalLong.empty();
  }

  private static boolean isMeasured(Entry entry) {
    return !(entry instanceof Subtree tree) || tree.measured();
  }
}
