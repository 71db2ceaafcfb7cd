package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InitTest {
  @TempDir Path root;

  private static AdminRequest.Init init(List<String> nodes, String scheme) {
    return new AdminRequest.Init(nodes, scheme, Optional.empty());
  }

  @Test
  void aRefusedInitChangesNothingAndASecondOneIsRefused() throws IOException {
    try (TestCluster cluster = new TestCluster(root)) {
      cluster.start(0, 1);
      List<String> both = cluster.names(0, 1);
      Map.of(
              init(both, "raid5"),
              "not a scheme",
              init(both, "replica:3"),
              "needs 3 nodes",
              init(cluster.names(0, 0), "replica:2"),
              "named twice",
              init(List.of(both.get(0), "localhost:" + cluster.address(0).port()), "replica:2"),
              "named twice",
              init(cluster.names(0, 1, 2), "replica:3"),
              cluster.address(2).toString(),
              new AdminRequest.Init(
                  both, "replica:2", Optional.of(new AdminRequest.Sizes(3, 2, 1))),
              "block sizes")
          .forEach(
              (request, why) ->
                  assertThatThrownBy(() -> cluster.admin(0, request)).hasMessageContaining(why));
      assertThat(cluster.node(0).inVolume() || cluster.node(1).inVolume()).isFalse();

      assertThat(cluster.admin(1, init(cluster.names(0), "replica:1")))
          .contains("needs every node");
      assertThatThrownBy(() -> cluster.admin(0, init(both, "replica:2")))
          .hasMessageContaining("already belongs");
      assertThatThrownBy(() -> cluster.admin(0, init(cluster.names(0), "replica:1")))
          .hasMessageContaining("already belongs");
      assertThat(cluster.node(1).inVolume()).isFalse();
    }
  }

  @Test
  void anInitThatReachedOneNodeIsFinishedByRunningItAgain() throws IOException {
    try (TestCluster cluster = new TestCluster(root);
        Network network = new Network();
        NettyTransport transport = new NettyTransport(network)) {
      cluster.start(0, 1, 2);
      Peers peers = new Peers(transport);
      List<Member> members =
          IntStream.range(0, 3)
              .mapToObj(cluster::address)
              .map(address -> new Member(peers.describe(Member.at(address)).join().id(), address))
              .toList();
      View first = View.first(VolumeId.random(), BlockSizes.DEFAULT, members, Scheme.replica(3));
      cluster.stop(1, 2);
      peers.teach(members.get(0), first).join();
      Awaitility.await()
          .atMost(Duration.ofSeconds(60))
          .until(() -> cluster.status(0).members().stream().anyMatch(StatusReport.Node::voter));
      cluster.start(1, 2);
      try {
        cluster.admin(1, init(cluster.names(2, 1, 0), "replica:3"));
      } catch (AdminException e) {
        // The first node spreads its view too, and may have been quicker.
        assertThat(e).hasMessageContaining("already belongs to volume " + first.volume());
      }
      cluster.awaitStatus(
          2,
          status -> status.health() == StatusReport.Health.HEALTHY && status.leader().isPresent());
      assertThat(cluster.status(2).id()).isEqualTo(first.volume().toString());
    }
  }

  @Test
  void aNodeOfAnotherVolumeCannotBeAdded() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:1", 0).init("replica:1", 1)) {
      assertThatThrownBy(() -> cluster.admin(0, cluster.moveTo("replica:2", 0, 1)))
          .hasMessageContaining("another volume");
      assertThat(cluster.status(0).revision()).isOne();
    }
  }
}
