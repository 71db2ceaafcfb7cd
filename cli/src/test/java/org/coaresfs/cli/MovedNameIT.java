package org.coaresfs.cli;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.Test;

/** Nodes go by names, which a file of the test's own resolves to addresses on loopback. */
class MovedNameIT {
  private static final String MEMBERS = "n0:7000,n1:7000,n2:7000";

  private final String subnet = "127.%d.77.".formatted(ThreadLocalRandom.current().nextInt(1, 255));

  @Test
  void aVoterWhoseNameMovesFollowsAgainAndCanStandInForAnother() throws IOException {
    try (Cluster cluster = Cluster.empty()) {
      Path hosts = cluster.sandbox().path("hosts");
      resolve(hosts, 1, 2, 3);
      List<Running> nodes = IntStream.range(0, 3).mapToObj(n -> start(cluster, hosts, n)).toList();
      cluster.adminVia(0, "init", "--nodes", MEMBERS, "--scheme", "replica:3").succeeded();
      int leader = awaitHealthy(cluster, 0);
      int mover = (leader + 1) % 3;

      nodes.get(mover).kill();
      int[] addresses = {1, 2, 3};
      addresses[mover] = 9;
      resolve(hosts, addresses);
      start(cluster, hosts, mover);

      awaitHealthy(cluster, leader);
      nodes.get(3 - leader - mover).kill();
      await()
          .atMost(Running.PATIENCE)
          .pollInSameThread()
          .until(() -> cluster.status(leader).at("/volume/health").asText().equals("degraded"));
    }
  }

  private void resolve(Path hosts, int... addresses) throws IOException {
    Files.write(
        hosts,
        IntStream.range(0, addresses.length)
            .mapToObj(n -> subnet + addresses[n] + " n" + n)
            .toList());
  }

  private static Running start(Cluster cluster, Path hosts, int node) {
    String options = System.getenv().getOrDefault("COARESFS_JAVA_OPTS", "");
    List<String> words =
        new ArrayList<>(
            List.of("env", "COARESFS_JAVA_OPTS=" + options + " -Djdk.net.hosts.file=" + hosts));
    words.addAll(
        Sandbox.command("node", "--data", cluster.data(node), "--listen", "n" + node + ":7000"));
    return cluster.sandbox().start("node" + node, words).awaitOutput("Listening on");
  }

  /** Gives the leader. */
  private static int awaitHealthy(Cluster cluster, int via) {
    JsonNode volume =
        await()
            .atMost(Running.PATIENCE)
            .pollInSameThread()
            .until(
                () -> cluster.status(via).get("volume"),
                seen -> seen.get("health").asText().equals("healthy"));
    return List.of(MEMBERS.split(",")).indexOf(volume.get("leader").asText());
  }
}
