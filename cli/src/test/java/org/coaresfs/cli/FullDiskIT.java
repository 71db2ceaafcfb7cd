package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.junit.jupiter.api.Test;

/** Three nodes, each on a real file system of 170 MiB. */
class FullDiskIT {
  /** Saves files of 2 MiB until one is refused, and keeps a local copy of those that were not. */
  private static final String FILL =
      """
      import errno, itertools, random
      for turn in itertools.count():
          data = random.randbytes(2 << 20)
          try:
              with open(f"{A}/fill{turn}", "wb") as file:
                  file.write(data)
          except OSError as error:
              assert error.errno == errno.ENOSPC, error
              os.unlink(f"{A}/fill{turn}")
              break
          with open(f"{T}/fill{turn}", "wb") as file:
              file.write(data)
      assert turn > 5, f"only {turn} files fitted"
      """;

  /** The node writes as well, so the room that df shows may be gone before it is asked for. */
  private static final String TAKE_THE_REST =
      """
      for try in $(seq 50); do
        rest=$(($(df -B1 --output=avail %1$s | tail -1) - 65536))
        if fallocate -l $rest %1$s/other; then exit; fi
        rm -f %1$s/other
      done
      exit 1
      """;

  @Test
  void fullDisksRefuseWritesAndKeepEverythingElseWorking() {
    try (Cluster cluster = Cluster.empty()) {
      for (int node = 0; node < 3; node++) {
        Path disk = cluster.sandbox().directory("node" + node);
        cluster
            .sandbox()
            .run("mount", "-t", "tmpfs", "-o", "size=170m", "small", disk.toString())
            .succeeded();
      }
      cluster.start(0, 1, 2);
      cluster.admin("init", "--nodes", cluster.seeds(), "--scheme", "replica:3");
      Mounts mounts = Mounts.of(cluster);

      mounts.python(FILL);
      mounts.bash("diff -r \"$T\" \"$B\"");

      anotherProgramTakesTheRest(cluster, mounts);
      assertThat(cluster.status(0).at("/volume/health").asText()).isEqualTo("read_only");
      cluster.kill(0);
      cluster.start(0);
      mounts.bash("rm \"$A\"/fill[0-3] \"$T\"/fill[0-3]; diff -r \"$T\" \"$A\"");
      cluster.admin("gc");

      for (int node = 0; node < 3; node++) {
        cluster.sandbox().run("rm", cluster.data(node) + "/other").succeeded();
      }
      mounts.bash("head -c 4M /dev/urandom > later; cp later \"$A\"; cmp later \"$B/later\"");
      assertThat(cluster.status(0).at("/volume/members").findValuesAsText("state"))
          .containsOnly("up");
    }
  }

  private static void anotherProgramTakesTheRest(Cluster cluster, Mounts mounts) {
    for (int node = 0; node < 3; node++) {
      mounts.bash(TAKE_THE_REST.formatted(cluster.data(node)));
      Path ballast = cluster.data(node).resolve("ballast");
      cluster.node(node).awaitThat("gives up its ballast", () -> !ballast.toFile().exists());
    }
    assertThat(mounts.bash("! mkdir \"$A/new\" 2>&1")).contains("No space left");
  }
}
