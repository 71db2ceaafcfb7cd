package org.coaresfs.fuse;

import java.io.IOException;
import java.util.OptionalLong;
import org.coaresfs.filesystem.FileHandle;

/**
 * A file's holes in whole blocks, as a disk has them. Programs count in sectors, and take one that
 * begins in a hole for empty.
 */
record Holes(FileHandle file) {
  private static final int BLOCK_BYTES = 4096;

  /** It is always true to say that the rest is data. */
  private static final int MAX_STEPS = 4096;

  long size() throws IOException {
    return file.knownStat().size();
  }

  /** The first offset from this one on whose block holds data. */
  OptionalLong nextData(long offset) throws IOException {
    OptionalLong data = file.seekData(floor(offset));
    return data.isEmpty() || offset >= size()
        ? OptionalLong.empty()
        : OptionalLong.of(Math.max(offset, floor(data.getAsLong())));
  }

  /** The first offset from this one on whose block holds none, or else the size. */
  OptionalLong nextHole(long offset) throws IOException {
    long block = floor(offset);
    for (int step = 0; step < MAX_STEPS; step++) {
      OptionalLong data = file.seekData(block);
      if (data.isEmpty() || data.getAsLong() >= block + BLOCK_BYTES) {
        return within(offset, Math.max(offset, block));
      }
      long dataEnd = file.seekHole(data.getAsLong()).orElse(block);
      block = Math.max(block + BLOCK_BYTES, floor(dataEnd + BLOCK_BYTES - 1));
    }
    return within(offset, Long.MAX_VALUE);
  }

  private OptionalLong within(long offset, long hole) throws IOException {
    long size = size();
    return offset < size ? OptionalLong.of(Math.min(hole, size)) : OptionalLong.empty();
  }

  private static long floor(long offset) {
    return offset - offset % BLOCK_BYTES;
  }
}
