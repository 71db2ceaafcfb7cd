package org.coaresfs.bench.scale;

import java.util.Random;
import org.coaresfs.protocol.codec.Bytes;

/**
 * What the volume is filled with. Names are numbered, and every thousandth is a directory that
 * holds the names up to the next.
 *
 * @param contentEvery one file in so many has a block of its own; the others are empty
 */
record Population(int names, int contentEvery) {
  static final int DIRECTORY_NAMES = 1000;
  static final int BLOCK_BYTES = 4096;

  /** For so many files with content that stay, one more is written and deleted. */
  private static final int KEPT_PER_DELETED = 10;

  int directories() {
    return Math.floorDiv(names - 1, DIRECTORY_NAMES) + 1;
  }

  /** The number after the last file of the directory. */
  int end(int directory) {
    return (int) Math.min(names, (directory + 1L) * DIRECTORY_NAMES);
  }

  boolean isDirectory(int number) {
    return number % DIRECTORY_NAMES == 0;
  }

  boolean hasContent(int number) {
    return !isDirectory(number) && (number - 1) % contentEvery == 0;
  }

  /** Whether a file beside this one is written and deleted. That has the negative number. */
  boolean hasDeletedTwin(int number) {
    return hasContent(number) && (number - 1) / contentEvery % KEPT_PER_DELETED == 0;
  }

  /** Scrambled, so that names neither arrive in order nor compress to nothing. */
  static Bytes name(int number) {
    return Bytes.utf8(Long.toHexString(number * 0x9E3779B97F4A7C15L) + ".dat");
  }

  static Bytes content(int number) {
    byte[] bytes = new byte[BLOCK_BYTES];
    new Random(number).nextBytes(bytes);
    return Bytes.wrap(bytes);
  }
}
