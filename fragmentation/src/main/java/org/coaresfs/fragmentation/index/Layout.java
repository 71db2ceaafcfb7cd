package org.coaresfs.fragmentation.index;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * A root that is being edited. No edit loads a page: it slices the entries at its edges. Owned by
 * one thread at a time.
 */
public final class Layout {
  /** By file offset. They cover 0 to size with no gap and no overlap. */
  private final NavigableMap<Long, Entry> entries = new TreeMap<>();

  private long size;
  private long allocated;

  public Layout(List<? extends Entry> root) {
    put(0, root);
  }

  public long size() {
    return size;
  }

  /** The bytes that are not holes. It may be too high where an edit has cut a sparse page. */
  public long allocated() {
    return allocated;
  }

  /** Overwrites from {@code offset} on. A gap after the former end becomes a hole. */
  public void put(long offset, List<? extends Entry> content) {
    long end = offset + Entries.length(content);
    if (end == offset) {
      return;
    }
    extend(offset);
    remove(offset, end);
    long at = offset;
    for (Entry entry : content) {
      add(at, entry);
      at += entry.length();
    }
    size = Math.max(size, end);
  }

  /** Cuts the file, or lengthens it by a hole. */
  public void truncate(long newSize) {
    extend(newSize);
    remove(newSize, size);
    size = newSize;
  }

  /** Lengthens the file by a hole, unless it is that long already. */
  public void extend(long leastSize) {
    if (leastSize > size) {
      add(size, new Extent.Hole(leastSize - size));
      size = leastSize;
    }
  }

  /** The entries of a range, cut to it and to the end of the file. */
  public List<Entry> slice(long offset, long count) {
    if (offset >= size || count == 0) {
      return List.of();
    }
    long first = entries.floorKey(offset);
    long end = offset + Math.min(count, size - offset);
    List<Entry> covering = new ArrayList<>(entries.subMap(first, end).values());
    return Entries.slice(covering, offset - first, end - offset);
  }

  /** The whole file. */
  public List<Entry> entries() {
    return new ArrayList<>(entries.values());
  }

  private void remove(long from, long to) {
    if (from >= size) {
      return;
    }
    split(from);
    split(to);
    Map<Long, Entry> covered = entries.subMap(from, to);
    covered.values().forEach(entry -> allocated -= entry.allocated());
    covered.clear();
  }

  private void split(long at) {
    Map.Entry<Long, Entry> floor = entries.floorEntry(at);
    if (at < size && floor != null && floor.getKey() < at) {
      Entry whole = floor.getValue();
      long head = at - floor.getKey();
      allocated -= whole.allocated();
      add(floor.getKey(), whole.slice(0, head));
      add(at, whole.slice(head, whole.length() - head));
    }
  }

  private void add(long offset, Entry entry) {
    entries.put(offset, entry);
    allocated += entry.allocated();
  }
}
