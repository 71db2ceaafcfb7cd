package org.coaresfs.bench.micro;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.coaresfs.coares.erasure.Coder;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.protocol.Scheme;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Both coders on one thread, with the copies and allocations that a caller pays. An operation is a
 * value of 1 MiB, so ops/s is MiB/s.
 */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters, and then calls prepare.
public class ErasureBenchmark {
  @Param public Coder coder;

  @Param({"ec:3+2", "ec:6+5"})
  public String scheme;

  private final byte[] value = new byte[1 << 20];
  private ErasureCode code;
  private byte[] @Nullable [] survivors;

  @Setup
  public void prepare() {
    Scheme parsed = Scheme.parse(scheme);
    int parity = parsed.n() - parsed.k();
    new SplittableRandom(1).nextBytes(value);
    code = ErasureCode.of(parsed.k(), parity, coder);
    survivors = code.encode(value, 0, value.length);
    Arrays.fill(survivors, 0, parity, null);
  }

  @Benchmark
  public byte[][] encode() {
    return code.encode(value, 0, value.length);
  }

  /** The worst case: as many data fragments are lost as there are parity fragments. */
  @Benchmark
  public byte[] decode() {
    return code.decode(survivors, value.length);
  }
}
