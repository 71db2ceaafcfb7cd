package org.coaresfs.chunker;

import static org.coaresfs.chunker.RabinFingerprint.WINDOW;
import static org.coaresfs.chunker.RabinFingerprint.append;
import static org.coaresfs.chunker.RabinFingerprint.roll;

/**
 * Finds the first window in an array whose fingerprint exceeds a threshold.
 *
 * <p>Each step of a rolling fingerprint waits for a table look-up that depends on the step before.
 * Four lanes over adjacent parts of a stripe keep the processor busy during those waits.
 */
final class BoundarySearch {
  static final int NONE = -1;

  /** Long enough to pay for filling a window, and a stripe still fits into a 4 KiB write. */
  private static final int LANE = 1000;

  private static final int STRIPE = 4 * LANE;

  private BoundarySearch() {}

  /**
   * Returns the first index in {@code [from, to)} at which such a window ends, or {@link #NONE}.
   * Unless the range is empty, a whole window of bytes must precede {@code from}.
   */
  static int first(byte[] data, int from, int to, long threshold) {
    int position = from;
    while (to - position >= STRIPE && !stripeHasBoundary(data, position, threshold)) {
      position += STRIPE;
    }
    return position < to ? firstInOneLane(data, position, to, threshold) : NONE;
  }

  private static boolean stripeHasBoundary(byte[] data, int start, long threshold) {
    long a = 0;
    long b = 0;
    long c = 0;
    long d = 0;
    for (int i = start - WINDOW; i < start; i++) {
      a = append(a, data[i]);
      b = append(b, data[i + LANE]);
      c = append(c, data[i + 2 * LANE]);
      d = append(d, data[i + 3 * LANE]);
    }
    for (int i = start; i < start + LANE; i++) {
      a = roll(a, data, i);
      b = roll(b, data, i + LANE);
      c = roll(c, data, i + 2 * LANE);
      d = roll(d, data, i + 3 * LANE);
      if (a > threshold || b > threshold || c > threshold || d > threshold) {
        return true;
      }
    }
    return false;
  }

  private static int firstInOneLane(byte[] data, int from, int to, long threshold) {
    long fingerprint = RabinFingerprint.of(data, from);
    for (int i = from; i < to; i++) {
      fingerprint = roll(fingerprint, data, i);
      if (fingerprint > threshold) {
        return i;
      }
    }
    return NONE;
  }
}
