package org.coaresfs.coares.erasure;

import com.backblaze.erasure.Galois;
import com.backblaze.erasure.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A systematic Reed-Solomon code: k data fragments, which are the value cut into equal slices, and
 * m parity fragments. Any k of them give the value back.
 *
 * <p>Fragments are stored, so their bytes must never change. The generator is JavaReedSolomon's: a
 * Vandermonde matrix over GF(2^8), times the inverse of its top square. Its rows do not depend on
 * m, so a fragment stays valid when only the number of parity fragments changes.
 *
 * <p>Immutable, and safe to share between threads.
 */
public final class ErasureCode {
  /** The most fragments, data and parity together, that the field allows. */
  public static final int MAX_FRAGMENTS = 256;

  private static final Map<Shape, ErasureCode> FASTEST = new ConcurrentHashMap<>();

  private record Shape(int k, int m) {}

  private final int k;
  private final int m;
  private final Coder coder;
  private final Matrix generator;
  private final byte[][] parityRows;

  private ErasureCode(int k, int m, Coder coder) {
    if (k < 1 || m < 0 || k > MAX_FRAGMENTS - m) {
      throw new IllegalArgumentException(
          "an erasure code needs k >= 1, m >= 0 and k + m <= %d, but k is %d and m is %d"
              .formatted(MAX_FRAGMENTS, k, m));
    }
    this.k = k;
    this.m = m;
    this.coder = coder;
    this.generator = generator(k, k + m);
    this.parityRows = IntStream.range(k, k + m).mapToObj(generator::getRow).toArray(byte[][]::new);
  }

  /** The code with k data and m parity fragments, on the fastest coder of this host. */
  public static ErasureCode of(int k, int m) {
    return FASTEST.computeIfAbsent(
        new Shape(k, m), shape -> of(k, m, Coder.ISAL.isAvailable() ? Coder.ISAL : Coder.JAVA));
  }

  /** The same code on a chosen coder. */
  public static ErasureCode of(int k, int m, Coder coder) {
    if (!coder.isAvailable()) {
      throw new IllegalStateException(coder + " is not available: install the package libisal2");
    }
    return new ErasureCode(k, m, coder);
  }

  /** The length of every fragment of a value. */
  public static int fragmentLength(int valueLength, int k) {
    return (int) (((long) valueLength + k - 1) / k);
  }

  /** Returns the k data fragments, padded with zeros, and then the m parity fragments. */
  public byte[][] encode(byte[] value, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, value.length);
    int fragmentLength = fragmentLength(length, k);
    byte[][] data = new byte[k][fragmentLength];
    for (int i = 0, done = 0; done < length; i++, done += fragmentLength) {
      System.arraycopy(value, offset + done, data[i], 0, Math.min(fragmentLength, length - done));
    }
    byte[][] fragments = new byte[k + m][];
    System.arraycopy(data, 0, fragments, 0, k);
    System.arraycopy(multiply(parityRows, data), 0, fragments, k, m);
    return fragments;
  }

  /**
   * Returns the value. Damage is not detected here: the caller checks the result.
   *
   * @param fragments k + m entries in the order of {@link #encode}, null where one is missing
   * @throws IllegalArgumentException if fewer than k are present, or one has the wrong length
   */
  public byte[] decode(byte[] @Nullable [] fragments, int valueLength) {
    int fragmentLength = fragmentLength(valueLength, k);
    List<Integer> present = firstPresent(fragments, fragmentLength);
    byte[][] recovered = recoverData(fragments, present);
    byte[] value = new byte[valueLength];
    int nextRecovered = 0;
    for (int i = 0, done = 0; done < valueLength; i++, done += fragmentLength) {
      byte[] slice = fragments[i] != null ? fragments[i] : recovered[nextRecovered++];
      System.arraycopy(slice, 0, value, done, Math.min(fragmentLength, valueLength - done));
    }
    return value;
  }

  private List<Integer> firstPresent(byte[] @Nullable [] fragments, int fragmentLength) {
    if (fragments.length != k + m) {
      throw new IllegalArgumentException(
          "expected %d fragment slots, but got %d".formatted(k + m, fragments.length));
    }
    var present = new ArrayList<Integer>(k);
    for (int i = 0; i < fragments.length && present.size() < k; i++) {
      byte[] fragment = fragments[i];
      if (fragment == null) {
        continue;
      }
      if (fragment.length != fragmentLength) {
        throw new IllegalArgumentException(
            "fragment %d has %d bytes instead of %d".formatted(i, fragment.length, fragmentLength));
      }
      present.add(i);
    }
    if (present.size() < k) {
      throw new IllegalArgumentException(
          "decoding needs %d fragments, but only %d are present".formatted(k, present.size()));
    }
    return present;
  }

  /** Returns the missing data fragments, in order. */
  private byte[][] recoverData(byte[] @Nullable [] fragments, List<Integer> present) {
    if (present.get(k - 1) == k - 1) {
      return new byte[0][];
    }
    Matrix inverse =
        new Matrix(present.stream().map(generator::getRow).toArray(byte[][]::new)).invert();
    byte[][] rows =
        IntStream.range(0, k)
            .filter(i -> fragments[i] == null)
            .mapToObj(inverse::getRow)
            .toArray(byte[][]::new);
    return multiply(rows, present.stream().map(i -> fragments[i]).toArray(byte[][]::new));
  }

  private byte[][] multiply(byte[][] rows, byte[][] inputs) {
    int length = inputs[0].length;
    byte[][] outputs = new byte[rows.length][length];
    if (rows.length > 0 && length > 0) {
      coder.multiply(rows, inputs, outputs, length);
    }
    return outputs;
  }

  private static Matrix generator(int k, int n) {
    var vandermonde = new Matrix(n, k);
    for (int row = 0; row < n; row++) {
      for (int column = 0; column < k; column++) {
        vandermonde.set(row, column, Galois.exp((byte) row, column));
      }
    }
    return vandermonde.times(vandermonde.submatrix(0, 0, k, k).invert());
  }
}
