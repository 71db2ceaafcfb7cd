package org.coaresfs.fragmentation.index;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.coaresfs.protocol.BlockId;

/**
 * The bytes from {@code offset} on of the {@code pageLength} that an index page describes. Since a
 * genesis block may name part of a page, a small overwrite or a truncation writes no new page.
 *
 * @param measured whether {@code allocated} is exact, rather than an upper bound left by slicing
 */
record Subtree(
    BlockId page,
    int height,
    long pageLength,
    long offset,
    long length,
    long allocated,
    boolean measured)
    implements Entry {
  static final int MAX_HEIGHT = 64;

  Subtree {
    if (height < 1
        || height > MAX_HEIGHT
        || pageLength < 1
        || pageLength > MAX_FILE_BYTES
        || offset < 0
        || length < 1
        || length > pageLength - offset
        || allocated < 0
        || allocated > length) {
      throw new IllegalArgumentException("a reference to index page " + page + " is impossible");
    }
  }

  boolean isWhole() {
    return length == pageLength;
  }

  @Override
  public Subtree slice(long from, long count) {
    Objects.checkFromIndexSize(from, count, length);
    if (count == length) {
      return this;
    }
    boolean uniform = measured && (allocated == length || allocated == 0);
    return new Subtree(
        page, height, pageLength, offset + from, count, Math.min(allocated, count), uniform);
  }

  Subtree withAllocated(long exact) {
    return new Subtree(page, height, pageLength, offset, length, exact, true);
  }

  /** The page's entries, cut to this part of it. */
  List<Entry> children(Pages pages) throws IOException {
    IndexPage loaded = pages.load(page);
    if (loaded.height() != height || loaded.length() != pageLength) {
      throw new IOException("index page " + page + " does not match the entry that names it");
    }
    return isWhole() ? loaded.entries() : Entries.slice(loaded.entries(), offset, length);
  }
}
