package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.junit.jupiter.api.Test;

/** Three nodes, each on a real file system of 200 MiB, of which blocks may take about half. */
class HistoryGivesWayIT {
  private static final long MIB = 1 << 20;

  private static long available(Mounts mounts) {
    return Long.parseLong(mounts.bash("df -B1 --output=avail \"$A\" | tail -1").strip());
  }

  @Test
  void writingGoesOnThoughHistoryAloneWouldFillTheDisks() {
    try (Cluster cluster = Cluster.empty()) {
      for (int node = 0; node < 3; node++) {
        Path disk = cluster.sandbox().directory("node" + node);
        cluster
            .sandbox()
            .run("mount", "-t", "tmpfs", "-o", "size=200m", "small", disk.toString())
            .succeeded();
      }
      cluster.start(0, 1, 2);
      cluster.admin("init", "--nodes", cluster.seeds(), "--scheme", "replica:3");
      Mounts mounts = Mounts.of(cluster);
      long empty = available(mounts);

      mounts.bash("head -c 24M /dev/urandom > \"$A/removed\"; rm \"$A/removed\"");
      cluster.admin("gc", "--keep-history");
      assertThat(cluster.status(0).at("/volume/past/usage/historyBytes").asLong())
          .isBetween(24 * MIB, 25 * MIB);
      assertThat(available(mounts)).isGreaterThan(empty - 12 * MIB);

      mounts.bash(
          """
          for turn in $(seq 12); do
            head -c 8M /dev/urandom > next
            cp next "$A/next"
            mv "$A/next" "$A/file"
          done
          cmp next "$B/file"
          """);
      assertThat(cluster.status(0).at("/volume/past/historyEntries").asLong())
          .as("the last save can be undone")
          .isPositive();
    }
  }
}
