package org.coaresfs.coares.erasure;

import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.Objects;
import jnr.ffi.LibraryLoader;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import jnr.ffi.annotations.IgnoreError;
import jnr.ffi.annotations.In;
import jnr.ffi.annotations.Out;
import org.jspecify.annotations.Nullable;

/**
 * The binding to ISA-L. It takes arrays of pointers, which cannot point into the Java heap, so
 * fragments pass in strips through native memory that stays in the processor's cache. Each thread
 * owns its own.
 */
final class Isal {
  private static final int STRIP_AREA_BYTES = 128 << 10;
  private static final int POINTER_AREA_BYTES = ErasureCode.MAX_FRAGMENTS * Long.BYTES;
  private static final int VECTOR_BYTES = 64;
  private static final int TABLE_BYTES_PER_COEFFICIENT = 32;

  private static final @Nullable Library LIBRARY = load();
  private static final ThreadLocal<ByteBuffer> SCRATCH =
      ThreadLocal.withInitial(
          () -> ByteBuffer.allocateDirect(STRIP_AREA_BYTES + POINTER_AREA_BYTES));

  /** The part of erasure_code.h in use. Public because jnr-ffi implements it in its own loader. */
  public interface Library {
    @IgnoreError
    void ec_init_tables(int k, int rows, @In byte[] matrix, @Out byte[] tables);

    @IgnoreError
    void ec_encode_data(int length, int k, int rows, @In byte[] tables, Pointer in, Pointer out);
  }

  private Isal() {}

  static boolean isPresent() {
    return LIBRARY != null;
  }

  static void multiply(byte[][] matrix, byte[][] inputs, byte[][] outputs, int length) {
    Library library = Objects.requireNonNull(LIBRARY);
    int k = inputs.length;
    int rows = outputs.length;
    byte[] tables = tables(library, matrix, k);
    int strip = STRIP_AREA_BYTES / (k + rows) / VECTOR_BYTES * VECTOR_BYTES;

    ByteBuffer scratch = SCRATCH.get();
    Runtime runtime = Runtime.getRuntime(library);
    Pointer strips = Pointer.wrap(runtime, scratch);
    Pointer in = Pointer.wrap(runtime, strips.address() + STRIP_AREA_BYTES);
    Pointer out = in.slice((long) k * runtime.addressSize());
    for (int i = 0; i < k + rows; i++) {
      in.putAddress((long) i * runtime.addressSize(), strips.address() + (long) i * strip);
    }

    for (int done = 0; done < length; done += strip) {
      int count = Math.min(strip, length - done);
      for (int i = 0; i < k; i++) {
        scratch.put(i * strip, inputs[i], done, count);
      }
      library.ec_encode_data(count, k, rows, tables, in, out);
      for (int row = 0; row < rows; row++) {
        scratch.get((k + row) * strip, outputs[row], done, count);
      }
    }
  }

  private static byte[] tables(Library library, byte[][] matrix, int k) {
    byte[] coefficients = new byte[matrix.length * k];
    for (int row = 0; row < matrix.length; row++) {
      System.arraycopy(matrix[row], 0, coefficients, row * k, k);
    }
    byte[] tables = new byte[coefficients.length * TABLE_BYTES_PER_COEFFICIENT];
    library.ec_init_tables(k, matrix.length, coefficients, tables);
    return tables;
  }

  private static @Nullable Library load() {
    try {
      return LibraryLoader.create(Library.class).failImmediately().load("libisal.so.2");
    } catch (LinkageError absent) {
      System.getLogger(Isal.class.getName())
          .log(Level.DEBUG, "ISA-L is not usable, so erasure coding runs in Java", absent);
      return null;
    }
  }
}
