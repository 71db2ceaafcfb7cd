package org.coaresfs.chunker.merge;

import java.util.List;

/** One version of a file. It never changes. */
public interface Content {
  /** A stretch of a version. Equal blocks hold equal bytes; the reverse need not be true. */
  record Block(Object identity, long length) {}

  /** The version as it is stored. Two versions need not be cut alike. */
  List<Block> blocks();

  /** The sum of the blocks' lengths. */
  long size();

  /**
   * Returns exactly the bytes asked for, which lie within the version.
   *
   * @throws BaseGoneException if this is a base, and those bytes are no longer stored
   */
  byte[] read(long position, int length);
}
