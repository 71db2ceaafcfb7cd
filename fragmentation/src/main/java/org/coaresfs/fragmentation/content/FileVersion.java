package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;

/**
 * Content that never changes: a committed version of a file, or a draft's at one moment. Once it is
 * not the file's newest version, its blocks may be collected unless they are held. Thread-safe.
 */
public interface FileVersion {
  /** Equal for versions of a file between which no byte was written. */
  long contentId();

  long size();

  FileTimes times();

  /** The content from start to end. */
  List<Extent> extents() throws IOException;

  /** The extents of a range, at most {@code limit} of them. */
  default List<Extent> extents(long offset, long length, int limit) throws IOException {
    return Entries.slice(extents(), offset, length).stream()
        .limit(limit)
        .map(Extent.class::cast)
        .toList();
  }

  /** The bytes that are not holes. By default there are no holes, as in the next two. */
  default long allocatedBytes() {
    return size();
  }

  /** The first offset from {@code offset} on that is not in a hole, if there is one. */
  default OptionalLong seekData(long offset) throws IOException {
    return offset < size() ? OptionalLong.of(offset) : OptionalLong.empty();
  }

  /** The first hole from {@code offset} on, the end counting as one; none at or past the end. */
  default OptionalLong seekHole(long offset) throws IOException {
    return offset < size() ? OptionalLong.of(size()) : OptionalLong.empty();
  }

  /** Fills the buffer from {@code offset} on, and gives the number of bytes. */
  int read(long offset, ByteBuffer into) throws IOException;

  /**
   * Keeps the blocks from collection until the result is closed.
   *
   * @throws ContentException with {@code MISSING_BLOCK} if it is too late for that
   */
  Hold hold() throws IOException;

  /** A version's blocks being kept. */
  interface Hold extends AutoCloseable {
    @Override
    void close();
  }
}
