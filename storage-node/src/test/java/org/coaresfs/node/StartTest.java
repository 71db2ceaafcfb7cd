package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.store.Damage;
import org.coaresfs.protocol.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StartTest {
  @TempDir Path root;

  @Test
  void aStartThatFailsLeavesNothingBehind() throws IOException {
    try (TestCluster cluster = new TestCluster(root)) {
      NodeSettings settings = cluster.settings(0);
      for (int port : List.of(settings.listen().port(), settings.listen().port() + 1)) {
        try (ServerSocket taken = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
          assertThatThrownBy(() -> StorageNode.start(settings))
              .hasMessageContaining("cannot listen on port " + port);
        }
      }
      assertThatThrownBy(
              () ->
                  StorageNode.start(
                      NodeSettings.of(
                          settings.data(), new Address("0.0.0.0", settings.listen().port()))))
          .hasMessageContaining("--insecure");
      assertThat(root).isEmptyDirectory();
    }
  }

  @Test
  void aNodeInNoVolumeAnswersStatusAndKeepsItsDirectory() throws IOException {
    try (TestCluster cluster = new TestCluster(root)) {
      cluster.start(0);
      assertThatThrownBy(
              () -> StorageNode.start(NodeSettings.of(cluster.data(0), cluster.address(1))))
          .hasMessageContaining("in use");
      assertThat(cluster.admin(0, new AdminRequest.Status())).contains("in no volume");
      assertThatThrownBy(() -> cluster.admin(0, new AdminRequest.Gc()))
          .hasMessageContaining("run 'init' first");
      CompletableFuture<Void> stopped = cluster.node(0).stopped();
      cluster.stop(0);
      assertThat(stopped).isCompleted();
    }
  }

  @Test
  void damageToTheIndexTakesTheNodeOut() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:1", 0)) {
      cluster.stop(0);
      cluster.start(0);
      try (DirectoryStream<Path> tables =
          Files.newDirectoryStream(cluster.data(0).resolve("index"), "*.sst")) {
        Damage.flipBit(tables.iterator().next(), 10);
      }
      CompletableFuture.runAsync(() -> cluster.admin(0, new AdminRequest.Scrub()));
      assertThatThrownBy(() -> cluster.node(0).stopped().get(1, TimeUnit.MINUTES))
          .hasMessageContaining("the index failed");
      assertThat(cluster.data(0).resolve("admin.sock")).doesNotExist();
    }
  }

  @Test
  void aMemberRefusesAnotherPortAndTheLossOfItsRaftState() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:1", 0)) {
      cluster.stop(0);
      assertThatThrownBy(
              () -> StorageNode.start(NodeSettings.of(cluster.data(0), cluster.address(1))))
          .hasMessageContaining("as " + cluster.address(0));
      Files.move(cluster.data(0).resolve("consensus"), root.resolve("aside"));
      Files.createDirectory(cluster.data(0).resolve("consensus"));
      assertThatThrownBy(() -> cluster.start(0)).hasMessageContaining("Raft state is missing");
    }
  }
}
