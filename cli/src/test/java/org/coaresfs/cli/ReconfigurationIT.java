package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.Test;

class ReconfigurationIT {
  /** Saves a file and appends its name to a shared journal, until its input ends. */
  private static final String WRITER =
      """
      import itertools, random, select
      for turn in itertools.count():
          name = f"%1$s{turn}"
          data = random.randbytes([30, 9_000, 600_000][turn %% 3])
          for directory in (T, %1$s):
              with open(f"{directory}/{name}", "wb") as file:
                  file.write(data)
          with open(f"{%1$s}/journal", "a") as journal:
              print(name, file=journal)
          print(name)
          if select.select([sys.stdin], [], [], 0.05)[0]:
              break
      """;

  @Test
  void twoMountsWriteWithoutAFailedCallWhileTheVolumeMovesToOtherNodes() {
    try (Cluster cluster = Cluster.of(3, "replica:3")) {
      Mounts mounts = Mounts.of(cluster);
      cluster.start(3, 4, 5);
      List<Running> writers =
          List.of(
              mounts.startPython(WRITER.formatted("A")), mounts.startPython(WRITER.formatted("B")));
      awaitMoreWrites(writers);

      Result coded =
          cluster.adminVia(
              0, "reconfigure", "--add", cluster.addresses(3, 4), "--scheme", "ec:3+2");
      coded.succeeded();
      assertThat(coded.err()).as("progress").isNotEmpty();
      assertLayout(cluster.status(4), "ec:3+2", cluster.addresses(0, 1, 2, 3, 4));
      awaitMoreWrites(writers);

      cluster.admin("reconfigure", "--nodes", cluster.addresses(3, 4, 5), "--scheme", "replica:3");
      cluster.kill(0, 1, 2);
      assertLayout(cluster.status(5), "replica:3", cluster.addresses(3, 4, 5));
      awaitMoreWrites(writers);

      List<String> saved =
          writers.stream().flatMap(writer -> writer.finish().succeeded().lines()).toList();
      Mounts uncached = new Mounts(cluster, cluster.mount("fresh"), mounts.b(), mounts.local());
      String journal = uncached.bash("diff -r --exclude journal \"$T\" \"$A\"; cat \"$A/journal\"");
      assertThat(journal.lines()).containsExactlyInAnyOrderElementsOf(saved);
    }
  }

  private static void awaitMoreWrites(List<Running> writers) {
    for (Running writer : writers) {
      long goal = writer.out().lines().count() + 9;
      writer.awaitThat("saves more files", () -> writer.out().lines().count() >= goal);
    }
  }

  private static void assertLayout(JsonNode status, String scheme, String nodes) {
    assertThat(status.at("/volume/current/scheme").asText()).isEqualTo(scheme);
    assertThat(status.at("/volume/current/nodes"))
        .map(JsonNode::asText)
        .containsExactlyInAnyOrder(nodes.split(","));
  }
}
