package org.coaresfs.node.collection;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Sorted runs of marks in one scratch file. A mark that came back wrong would cost a live block, so
 * each page is checked before any of it is used. Owned by one thread.
 */
final class Runs implements Closeable {
  /** Merging holds a page of each run. */
  private static final int PAGE_MARKS = 512;

  /** Ascending marks, a page at a time. The page after the last is empty. */
  interface Pages {
    LongBuffer next() throws IOException;
  }

  private record Run(long offset, int marks) {}

  private final Scratch scratch;
  private final long salt;
  private final List<Run> runs = new ArrayList<>();
  private Scratch.@Nullable File file;
  private long endOffset;

  /** The salt tells this file's pages from those that an earlier one left on the disk. */
  Runs(Scratch scratch, long salt) {
    this.scratch = scratch;
    this.salt = salt;
  }

  /** Adds the first {@code count} marks as a run. If that fails, the earlier runs stay whole. */
  void add(long[] sorted, int count) throws IOException {
    long offset = endOffset;
    for (int from = 0; from < count; from += PAGE_MARKS) {
      int marks = Math.min(PAGE_MARKS, count - from);
      ByteBuffer page = newPage(marks);
      page.asLongBuffer().put(sorted, from, marks);
      file().write(offset, page.putInt(marks * Long.BYTES, checksum(offset, page)));
      offset += page.capacity();
    }
    runs.add(new Run(endOffset, count));
    endOffset = offset;
  }

  List<Pages> read() {
    return runs.stream().<Pages>map(Reader::new).toList();
  }

  private Scratch.File file() throws IOException {
    if (file == null) {
      file = scratch.open();
    }
    return file;
  }

  private static ByteBuffer newPage(int marks) {
    return ByteBuffer.allocate(marks * Long.BYTES + Integer.BYTES);
  }

  private int checksum(long offset, ByteBuffer page) {
    CRC32C checksum = new CRC32C();
    checksum.update(ByteBuffer.allocate(2 * Long.BYTES).putLong(salt).putLong(offset).flip());
    checksum.update(page.slice(0, page.capacity() - Integer.BYTES));
    return (int) checksum.getValue();
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }

  private final class Reader implements Pages {
    private long offset;
    private int left;

    Reader(Run run) {
      offset = run.offset();
      left = run.marks();
    }

    @Override
    public LongBuffer next() throws IOException {
      int marks = Math.min(PAGE_MARKS, left);
      if (marks == 0) {
        return LongBuffer.allocate(0);
      }
      ByteBuffer page = newPage(marks);
      file().read(offset, page);
      if (page.getInt(marks * Long.BYTES) != checksum(offset, page)) {
        throw CollectionException.blocked(
            "this node's disk gave back other marks than were written; check that disk, and run 'gc' on another node",
            null);
      }
      offset += page.capacity();
      left -= marks;
      return page.rewind().asLongBuffer();
    }
  }
}
