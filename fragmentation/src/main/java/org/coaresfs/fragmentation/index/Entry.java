package org.coaresfs.fragmentation.index;

/** A stretch of a file. It knows its length but not its position, so inserts shift it for free. */
public sealed interface Entry permits Extent, Subtree {
  /** No file is longer. The sum of two such lengths still fits a long. */
  long MAX_FILE_BYTES = 1L << 61;

  /** At least 1. */
  long length();

  /** How many of its bytes are not holes. */
  long allocated();

  /** The number of index pages between this entry and the data. */
  int height();

  /** The part that begins {@code from} bytes in. */
  Entry slice(long from, long count);
}
