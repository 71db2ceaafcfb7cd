package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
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
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the mount to the host's own file system, through the driver in src/test/python/oracle. */
@ExtendWith(SharedCluster.class)
class OracleIT {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "creation",
        "paths",
        "renames",
        "sticky",
        "links",
        "permissions",
        "setuid",
        "times",
        "xattrs",
        "holes"
      })
  void scriptedCornersMatchTheLocalDisk(String group, Mounts mounts) {
    assertMatches(mounts, "--scripts", group);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void randomCallsMatchTheLocalDisk(long seed, Mounts mounts) {
    assertMatches(mounts, "--seeds", Long.toString(seed));
  }

  @Test
  void reportsAndShrinksADifference() {
    try (Sandbox sandbox = new Sandbox()) {
      Path withoutXattrs = sandbox.directory("ramfs");
      sandbox.run("mount", "-t", "ramfs", "none", withoutXattrs.toString()).succeeded();
      String steps =
          "ann mkdir d 755; ann create f 644; bob stat d; ann setxattr f user.a 1; ann rmdir d";

      Result result = oracle(sandbox, withoutXattrs, sandbox.directory("local"), "--replay", steps);

      assertThat(result.exitCode()).isOne();
      assertThat(result.out())
          .contains("\n  ann create f 644; ann setxattr f user.a 1\n", "result: mount ENOTSUP");
    }
  }

  static LongStream seeds() {
    return LongStream.rangeClosed(1, Long.getLong("oracle.seeds", 6));
  }

  private static void assertMatches(Mounts mounts, String option, String value) {
    Sandbox sandbox = mounts.cluster().sandbox();
    Result result =
        oracle(
            sandbox, mounts.a(), mounts.local(), "--other", mounts.b().toString(), option, value);
    assertThat(result.succeeded()).matches("[1-9]\\d* runs, [1-9]\\d* steps, 0 differ");
  }

  private static Result oracle(Sandbox sandbox, Path mount, Path local, String... more) {
    List<String> words =
        new ArrayList<>(
            List.of(
                "/usr/bin/python3",
                "-B",
                "src/test/python/oracle",
                mount.toString(),
                local.toString()));
    words.addAll(List.of(more));
    return sandbox.start("oracle", words).finish(Duration.ofMinutes(4));
  }
}
