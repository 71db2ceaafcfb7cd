package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Sandbox;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Writes, truncates, punches, maps and copies from both mounts: src/test/python/exerciser.py. */
@ExtendWith(SharedCluster.class)
class DataExerciserIT {
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void bothMountsMatchTheModel(long seed, Mounts mounts) {
    Result result = exercise(mounts.cluster().sandbox(), mounts.a(), mounts.b(), seed);

    assertThat(result.succeeded()).matches("[1-9]\\d* steps match");
  }

  @Test
  void twoDirectoriesThatShareNothingAreFoundOut() {
    try (Sandbox sandbox = new Sandbox()) {
      Result result = exercise(sandbox, sandbox.directory("one"), sandbox.directory("other"), 1);

      assertThat(result.exitCode()).isOne();
      assertThat(result.err()).contains("turn of B", "seed 1: ");
    }
  }

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("exerciser.seeds", 3));
  }

  private static Result exercise(Sandbox sandbox, Path a, Path b, long seed) {
    List<String> words =
        List.of(
            "/usr/bin/python3",
            "src/test/python/exerciser.py",
            a.toString(),
            b.toString(),
            "--seed=" + seed);
    return sandbox.start("exerciser", words).finish();
  }
}
