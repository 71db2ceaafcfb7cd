package org.coaresfs.fragmentation.content;

import java.time.Duration;

/**
 * How much a client keeps in memory, and when it works in the background.
 *
 * @param cacheBytes data blocks kept for reading
 * @param dirtyBytes written data that is in no block yet; writers wait beyond this
 * @param inlineBytes the most data that a genesis block holds itself
 * @param fanOut the most entries in an index page or a genesis block
 * @param pause how long after the last change a file is committed
 * @param deadline how long after the first change it is committed at the latest
 * @param recutPause how long a fragmented file must lie still before it is cut again
 */
public record ContentSettings(
    long cacheBytes,
    long dirtyBytes,
    int inlineBytes,
    int fanOut,
    Duration pause,
    Duration deadline,
    Duration recutPause) {
  /** The cache has room for a file of 256 MiB, if that is at most half of the heap. */
  public static final ContentSettings DEFAULT =
      new ContentSettings(
          Math.min(288L << 20, Runtime.getRuntime().maxMemory() / 2),
          48L << 20,
          20 << 10,
          128,
          Duration.ofSeconds(1),
          Duration.ofSeconds(5),
          Duration.ofSeconds(10));

  public ContentSettings {
    if (cacheBytes < 0 || dirtyBytes < 1) {
      throw new IllegalArgumentException("a cache or buffer size is too small; give a larger one");
    }
    if (inlineBytes < 0 || inlineBytes > 256 << 10 || fanOut < 4 || fanOut > 1024) {
      throw new IllegalArgumentException("use at most 256K inline, and a fan-out from 4 to 1024");
    }
  }

  public ContentSettings withCacheBytes(long bytes) {
    return new ContentSettings(bytes, dirtyBytes, inlineBytes, fanOut, pause, deadline, recutPause);
  }

  public ContentSettings withDirtyBytes(long bytes) {
    return new ContentSettings(cacheBytes, bytes, inlineBytes, fanOut, pause, deadline, recutPause);
  }
}
