package org.coaresfs.chunker;

/**
 * The last {@value #WINDOW} bytes of a stream as a polynomial over GF(2), modulo an irreducible
 * one. Zero bytes at the front of a window add nothing, so a short window needs no special case.
 */
final class RabinFingerprint {
  static final int WINDOW = 48;
  static final int DEGREE = 53;

  private static final long POLYNOMIAL = 0x3DA3358B4DC173L;

  /** By the byte that a shift pushes past the degree: what clears it and adds its remainder. */
  private static final long[] OVERFLOW = new long[256];

  /** By the byte that leaves the window: its share of the fingerprint. */
  private static final long[] LEAVING = new long[256];

  static {
    for (int value = 0; value < 256; value++) {
      OVERFLOW[value] = shift(value, DEGREE) ^ ((long) value << DEGREE);
      LEAVING[value] = shift(value, WINDOW * Byte.SIZE);
    }
  }

  private RabinFingerprint() {}

  /** The fingerprint of the full window that ends before {@code data[end]}. */
  static long of(byte[] data, int end) {
    long fingerprint = 0;
    for (int i = end - WINDOW; i < end; i++) {
      fingerprint = append(fingerprint, data[i]);
    }
    return fingerprint;
  }

  /** Adds a byte to a window that is not full yet. */
  static long append(long fingerprint, byte entering) {
    int overflow = (int) (fingerprint >>> (DEGREE - Byte.SIZE)) & 0xFF;
    return ((fingerprint << Byte.SIZE) | (entering & 0xFF)) ^ OVERFLOW[overflow];
  }

  /** Moves a full window forward, so that it ends with {@code data[index]}. */
  static long roll(long fingerprint, byte[] data, int index) {
    return append(fingerprint, data[index]) ^ LEAVING[data[index - WINDOW] & 0xFF];
  }

  private static long shift(long polynomial, int bits) {
    long result = polynomial;
    for (int i = 0; i < bits; i++) {
      result <<= 1;
      if (result >>> DEGREE != 0) {
        result ^= POLYNOMIAL;
      }
    }
    return result;
  }
}
