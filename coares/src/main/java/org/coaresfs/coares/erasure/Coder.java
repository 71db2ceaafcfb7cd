package org.coaresfs.coares.erasure;

import com.backblaze.erasure.InputOutputByteTableCodingLoop;

/** What does an {@link ErasureCode}'s arithmetic. All coders give identical bytes. */
public enum Coder {
  /** Backblaze's JavaReedSolomon. */
  JAVA {
    @Override
    public boolean isAvailable() {
      return true;
    }

    @Override
    void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs, int length) {
      new InputOutputByteTableCodingLoop()
          .codeSomeShards(matrix, inputs, inputs.length, outputs, outputs.length, 0, length);
    }
  },

  /** Intel's ISA-L, from the package libisal2. It is loaded when first asked for. */
  ISAL {
    @Override
    public boolean isAvailable() {
      return Isal.isPresent();
    }

    @Override
    void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs, int length) {
      Isal.multiply(matrix, inputs, outputs, length);
    }
  };

  /** Whether this coder can run on this host. */
  public abstract boolean isAvailable();

  /** Sets each output to the sum of the inputs weighted by its row of the matrix, in GF(2^8). */
  abstract void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs, int length);
}
