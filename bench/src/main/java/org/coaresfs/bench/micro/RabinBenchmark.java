package org.coaresfs.bench.micro;

import java.util.SplittableRandom;
import org.coaresfs.chunker.BlockDivider;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Block division of random bytes on one thread. An operation is 1 MiB, so ops/s is MiB/s. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
@OperationsPerInvocation(RabinBenchmark.MIB)
public class RabinBenchmark {
  static final int MIB = 64;

  private final byte[] data = new byte[MIB << 20];

  @Setup
  public void fill() {
    new SplittableRandom(1).nextBytes(data);
  }

  /** As a volume divides by default, which skips the minimum length of each block. */
  @Benchmark
  public int defaultSizes() {
    return countBoundaries(BlockDivider.withDefaultSizes());
  }

  /** With no minimum, so that every byte is fingerprinted. */
  @Benchmark
  public int everyByte() {
    return countBoundaries(
        new BlockDivider(1, BlockDivider.DEFAULT_AVERAGE_BYTES, BlockDivider.DEFAULT_MAX_BYTES));
  }

  private int countBoundaries(BlockDivider divider) {
    int boundaries = 0;
    for (int from = 0; from < data.length; boundaries++) {
      int taken = divider.scan(data, from, data.length - from);
      if (taken == BlockDivider.NO_BOUNDARY) {
        break;
      }
      from += taken;
    }
    return boundaries;
  }
}
