package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.node.admin.StatusReport.Health;
import org.coaresfs.node.admin.StatusReport.State;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.store.HangingDisk;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HungDiskTest {
  @TempDir Path root;

  @Test
  void anIdleNodeIsShownAsHungHoldsNobodyUpAndCarriesOn() throws IOException {
    try (TestCluster cluster = new TestCluster(root);
        HangingDisk disk = new HangingDisk()) {
      cluster.start(0, 1);
      cluster.startOn(2, disk::open);
      cluster.admin(
          0, new AdminRequest.Init(cluster.names(0, 1, 2), "replica:3", Optional.empty()));
      cluster.awaitStatus(0, status -> status.health() == Health.HEALTHY);

      disk.hang();
      cluster.awaitStatus(0, status -> status.members().get(2).state() == State.HUNG);
      for (int node : List.of(0, 2)) {
        StatusReport.Volume status = cluster.status(node);
        assertThat(status.health()).isEqualTo(Health.DEGRADED);
        assertThat(status.failuresSurvived()).isZero();
        assertThat(status.voters().get(2).condition()).isEqualTo(Condition.HUNG);
        assertThat(status.problems().orElseThrow())
            .containsExactly(cluster.address(2) + " is hung: its disk does not answer");
      }
      assertThat(
              cluster
                  .client(2)
                  .execute(new AdminRequest.Status(Optional.empty()), AdminListener.SILENT)
                  .status()
                  .orElseThrow()
                  .toJson())
          .as("what a client of the first release is sent")
          .contains("\"down\"", "\"raft\":null", "\"problems\":null", "\"warning\":null")
          .doesNotContain("hung");

      try (TestFiles files = cluster.files(0)) {
        files.write("meanwhile", 5);
        files.verify();
        disk.resume();
        assertThat(cluster.admin(0, new AdminRequest.Repair())).contains("Restored");
        cluster.awaitStatus(
            0,
            status -> status.health() == Health.HEALTHY && status.members().get(2).blocks() == 5);
      }
    }
  }

  @Test
  void aJournalThatFillsUpDoesNotBlockTheNetworkThread() throws IOException {
    try (TestCluster cluster = new TestCluster(root);
        Network network = new Network();
        NettyTransport first = new NettyTransport(network);
        NettyTransport second = new NettyTransport(network);
        NettyTransport third = new NettyTransport(network);
        HangingDisk disk = new HangingDisk()) {
      cluster.startOn(0, disk::open);
      cluster.admin(0, new AdminRequest.Init(cluster.names(0), "replica:1", Optional.empty()));
      Peers peers = new Peers(third);
      View view = peers.describe(Member.at(cluster.address(0))).join().view().orElseThrow();
      Member node = view.members().get(0);

      disk.hang();
      Bytes value = Bytes.wrap(new byte[1 << 20]);
      List<CompletableFuture<Reply>> puts =
          IntStream.range(0, 46)
              .mapToObj(i -> (i % 2 == 0 ? first : second).call(node, put(view, i, value)))
              .toList();
      cluster.awaitStatus(0, status -> status.members().get(0).state() == State.HUNG);
      assertThat(peers.report(node)).succeedsWithin(Duration.ofSeconds(30));
      assertThat(puts).noneMatch(put -> put.isDone() && !put.isCompletedExceptionally());

      disk.resume();
      cluster.awaitStatus(0, status -> status.health() == Health.HEALTHY);
      assertThat(first.call(node, put(view, 99, value)).join()).isInstanceOf(Reply.Done.class);
    }
  }

  private static Request put(View view, int key, Bytes value) {
    return new Request.PutStrict(
        view.revision(), RegisterKey.of(1000 + key), new Tag(0, 1, 1), Tag.ZERO, value);
  }
}
