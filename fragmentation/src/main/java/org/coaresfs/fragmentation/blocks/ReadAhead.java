package org.coaresfs.fragmentation.blocks;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.IndexReader;
import org.jspecify.annotations.Nullable;

/**
 * Finds the readers of one file that go from front to back, and fetches ahead of them: the further,
 * the longer they have kept at it. Its monitor guards the cursors.
 */
public final class ReadAhead {
  /** Gives the entries of a range of the file. */
  public interface Source {
    List<Entry> slice(long offset, long count);
  }

  private static final int MAX_CURSORS = 4;
  private static final int MAX_EXTENTS = 8192;

  private record Range(long offset, long count) {}

  private static final class Cursor {
    private long position;
    private long streamedBytes;
    private long fetchedTo;
  }

  private final BlockReader reader;
  private final IndexReader index;
  private final long leastBytes;
  private final long mostBytes;

  /** The most recently used first. */
  private final List<Cursor> cursors = new ArrayList<>();

  ReadAhead(BlockReader reader, IndexReader index, long leastBytes, long mostBytes) {
    this.reader = reader;
    this.index = index;
    this.leastBytes = Math.min(leastBytes, mostBytes);
    this.mostBytes = mostBytes;
  }

  /** Call before each read. It waits for index pages at most, never for data. */
  public void reading(long offset, int count, Source file) throws InterruptedIOException {
    Range ahead = advance(offset, count);
    if (ahead == null) {
      return;
    }
    try {
      reader.prefetch(index.extents(file.slice(ahead.offset(), ahead.count()), MAX_EXTENTS));
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      // The read that needs this page will report it; the ones before it can still succeed.
      forget();
    }
  }

  private synchronized void forget() {
    cursors.clear();
  }

  private synchronized @Nullable Range advance(long offset, int count) {
    Cursor cursor = takeCursorNear(offset, count);
    boolean sequential = cursor != null || offset == 0;
    if (cursor == null) {
      cursor = new Cursor();
    }
    cursors.add(0, cursor);
    if (cursors.size() > MAX_CURSORS) {
      cursors.remove(MAX_CURSORS);
    }
    cursor.position = Math.max(cursor.position, offset + count);
    cursor.streamedBytes += count;
    long window = Math.max(leastBytes, Math.min(mostBytes, 4 * cursor.streamedBytes));
    // A few neighbouring pages, as a database reads them, do not pay for a whole block.
    if (!sequential
        || cursor.streamedBytes < leastBytes / 4
        || cursor.fetchedTo - cursor.position > window * 3 / 4) {
      return null;
    }
    long from = Math.max(offset, cursor.fetchedTo);
    cursor.fetchedTo = cursor.position + window;
    return new Range(from, cursor.fetchedTo - from);
  }

  /** The kernel has several reads of a stream under way at once, so they come a little mixed. */
  private @Nullable Cursor takeCursorNear(long offset, int count) {
    for (int i = 0; i < cursors.size(); i++) {
      if (Math.abs(offset - cursors.get(i).position) <= 4L * count) {
        return cursors.remove(i);
      }
    }
    return null;
  }
}
