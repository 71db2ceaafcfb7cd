package org.coaresfs.chunker;

import static org.coaresfs.chunker.RabinFingerprint.WINDOW;

import java.util.Arrays;
import java.util.Objects;

/**
 * The paper's block division: tells where the blocks of a stream end. The caller keeps the bytes;
 * the divider remembers only the fingerprint's window.
 *
 * <p>Where a block ends depends on that block's bytes alone. So it does not matter how the stream
 * is sliced, and division may start at any earlier boundary and find the same later ones. A run of
 * zeros never holds a boundary: it gives equal blocks of the maximum size.
 *
 * <p>Not thread-safe: a divider belongs to the writer of one stream.
 */
public final class BlockDivider {
  /** Returned by {@link #scan} when the block goes on past the bytes given. */
  public static final int NO_BOUNDARY = -1;

  public static final int DEFAULT_MIN_BYTES = 128 << 10;
  public static final int DEFAULT_AVERAGE_BYTES = 256 << 10;
  public static final int DEFAULT_MAX_BYTES = 1 << 20;

  private final int minBytes;
  private final int maxBytes;
  private final long threshold;

  /** The window before the next slice, then room for that slice's first window. */
  private final byte[] seam = new byte[2 * WINDOW];

  private int pendingBytes;

  /** Divides into blocks of the given sizes. Only a stream's last block is below the minimum. */
  public BlockDivider(int minBytes, int averageBytes, int maxBytes) {
    if (minBytes < 1 || averageBytes < minBytes || maxBytes < averageBytes) {
      throw new IllegalArgumentException(
          "block sizes must satisfy 1 <= min <= average <= max, but are %d, %d and %d"
              .formatted(minBytes, averageBytes, maxBytes));
    }
    this.minBytes = minBytes;
    this.maxBytes = maxBytes;
    long fingerprints = 1L << RabinFingerprint.DEGREE;
    this.threshold = fingerprints - fingerprints / (averageBytes - minBytes + 1) - 1;
  }

  /** A divider with the default sizes. */
  public static BlockDivider withDefaultSizes() {
    return new BlockDivider(DEFAULT_MIN_BYTES, DEFAULT_AVERAGE_BYTES, DEFAULT_MAX_BYTES);
  }

  /**
   * Takes the stream's next bytes, up to the end of the current block.
   *
   * @return how many of the bytes complete the block, at least 1: the rest were not taken and start
   *     the next call; or {@link #NO_BOUNDARY} if all were taken and the block goes on
   */
  public int scan(byte[] data, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, data.length);
    int usable = Math.min(length, maxBytes - pendingBytes);
    int taken = findBoundary(data, offset, usable);
    if (taken == NO_BOUNDARY && pendingBytes + usable < maxBytes) {
      remember(data, offset, usable);
      return NO_BOUNDARY;
    }
    reset();
    return taken == NO_BOUNDARY ? usable : taken;
  }

  /** The bytes taken since the last boundary. At the end of a stream they are its last block. */
  public int pendingBytes() {
    return pendingBytes;
  }

  /** Starts a new block here. */
  public void reset() {
    pendingBytes = 0;
    Arrays.fill(seam, 0, WINDOW, (byte) 0);
  }

  private int findBoundary(byte[] data, int offset, int length) {
    int skipped = Math.max(0, minBytes - 1 - pendingBytes);
    if (skipped >= length) {
      return NO_BOUNDARY;
    }
    int head = Math.min(length, WINDOW);
    if (skipped < head) {
      System.arraycopy(data, offset, seam, WINDOW, head);
      int last = BoundarySearch.first(seam, WINDOW + skipped, WINDOW + head, threshold);
      if (last != BoundarySearch.NONE) {
        return last - WINDOW + 1;
      }
    }
    int from = offset + Math.max(skipped, head);
    int last = BoundarySearch.first(data, from, offset + length, threshold);
    return last == BoundarySearch.NONE ? NO_BOUNDARY : last - offset + 1;
  }

  private void remember(byte[] data, int offset, int length) {
    int fresh = Math.min(length, WINDOW);
    System.arraycopy(seam, fresh, seam, 0, WINDOW - fresh);
    System.arraycopy(data, offset + length - fresh, seam, WINDOW - fresh, fresh);
    pendingBytes += length;
  }
}
