package org.coaresfs.fragmentation.index;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/** Arithmetic on lists of entries that lie end to end. */
public final class Entries {
  private Entries() {}

  /** The sum of their lengths. */
  public static long length(List<? extends Entry> entries) {
    long total = 0;
    for (Entry entry : entries) {
      total += entry.length();
      if (total > Entry.MAX_FILE_BYTES) {
        throw new IllegalArgumentException("the entries are longer than any file");
      }
    }
    return total;
  }

  /** How many of their bytes are not holes. */
  public static long allocated(List<? extends Entry> entries) {
    long total = 0;
    for (Entry entry : entries) {
      total += entry.allocated();
    }
    return total;
  }

  /** How many of their bytes are inline. */
  public static long inlineBytes(List<? extends Entry> entries) {
    long total = 0;
    for (Entry entry : entries) {
      total += entry instanceof Extent.Inline ? entry.length() : 0;
    }
    return total;
  }

  /** The entries that cover a range, cut to it. The range may reach past their end. */
  public static List<Entry> slice(List<? extends Entry> entries, long from, long count) {
    List<Entry> part = new ArrayList<>();
    long start = 0;
    for (Entry entry : entries) {
      long first = Math.max(from - start, 0);
      long end = Math.min(from + count - start, entry.length());
      if (end <= 0) {
        break;
      }
      if (first < end) {
        part.add(end - first == entry.length() ? entry : entry.slice(first, end - first));
      }
      start += entry.length();
    }
    return part;
  }

  /** The same bytes in as few entries as possible. */
  public static List<Entry> joined(List<? extends Entry> entries) {
    List<Entry> joined = new ArrayList<>(entries.size());
    int next = 0;
    while (next < entries.size()) {
      int first = next;
      Entry entry = entries.get(next++);
      if (entry instanceof Extent.Inline) {
        while (next < entries.size() && entries.get(next) instanceof Extent.Inline) {
          next++;
        }
        joined.add(next - first == 1 ? entry : concatenate(entries.subList(first, next)));
        continue;
      }
      Entry both = joined.isEmpty() ? null : join(joined.get(joined.size() - 1), entry);
      if (both == null) {
        joined.add(entry);
      } else {
        joined.set(joined.size() - 1, both);
      }
    }
    return joined;
  }

  private static Extent.Inline concatenate(List<? extends Entry> inline) {
    ByteBuffer all = ByteBuffer.allocate(Math.toIntExact(length(inline)));
    inline.forEach(entry -> all.put(((Extent.Inline) entry).bytes().asBuffer()));
    return new Extent.Inline(Bytes.wrap(all.array()));
  }

  private static @Nullable Entry join(Entry left, Entry right) {
    long length = left.length() + right.length();
    if (left instanceof Extent.Hole && right instanceof Extent.Hole) {
      return new Extent.Hole(length);
    }
    if (left instanceof Extent.Stored first
        && right instanceof Extent.Stored second
        && first.block().equals(second.block())
        && first.offset() + first.length() == second.offset()) {
      return new Extent.Stored(first.block(), first.blockBytes(), first.offset(), length);
    }
    return null;
  }
}
