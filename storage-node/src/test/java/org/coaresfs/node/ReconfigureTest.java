package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.store.Damage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReconfigureTest {
  private static final List<String> NONE = List.of();

  /** So slow that a driver stops after its first batch. */
  private static final long CRAWL = 1;

  @TempDir Path root;

  private static AdminRequest.Reconfigure change(List<String> add, List<String> remove) {
    return new AdminRequest.Reconfigure(NONE, add, remove, Optional.empty(), false, false, false);
  }

  private static AdminRequest.Reconfigure with(
      AdminRequest.Reconfigure base, boolean abandon, boolean acceptLoss, boolean dryRun) {
    return new AdminRequest.Reconfigure(
        base.nodes(), base.add(), base.remove(), base.scheme(), abandon, acceptLoss, dryRun);
  }

  private static CompletableFuture<String> inBackground(
      TestCluster cluster, int node, AdminRequest request) {
    return CompletableFuture.supplyAsync(
        () -> cluster.admin(node, request), work -> new Thread(work).start());
  }

  @Test
  void theOldNodesCanGoAsSoonAsTheCommandReturns() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:3", 0, 1, 2);
        TestFiles files = cluster.files(0)) {
      files.write("before", 40);
      cluster.start(3, 4, 5);
      AdminRequest.Reconfigure move = cluster.moveTo("ec:2+1", 3, 4, 5);
      assertThat(cluster.admin(0, with(move, false, false, true)))
          .contains("100%", "cannot write with a node down");
      assertThat(cluster.node(3).inVolume()).isFalse();

      assertThat(cluster.admin(0, move)).contains("safe to stop: " + cluster.address(0));
      assertThat(cluster.status(0).retired()).isTrue();
      cluster.stop(0, 1, 2);
      files.write("after", 3);
      files.verify();
      assertThat(cluster.admin(4, move)).contains("Nothing to change");
    }
  }

  @Test
  void anotherNodeFinishesForADeadDriverAndASecondAdminIsTold() throws IOException {
    try (TestCluster cluster = new TestCluster(root)) {
      cluster.backgroundRate(CRAWL);
      cluster.start(0);
      cluster.backgroundRate(1 << 30);
      cluster.start(1, 2, 3);
      cluster.admin(
          0, new AdminRequest.Init(cluster.names(0, 1, 2), "replica:3", Optional.empty()));
      try (TestFiles files = cluster.files(1)) {
        files.write("file", 40);
        CompletableFuture<String> first =
            inBackground(cluster, 0, change(cluster.names(3), cluster.names(0)));
        cluster.awaitStatus(
            1,
            status ->
                status.pendingWork().toString().contains("moving data")
                    && status.pending().isPresent());
        assertThatThrownBy(() -> cluster.admin(1, cluster.moveTo("replica:2", 1, 2)))
            .isInstanceOfSatisfying(
                AdminException.class,
                e -> assertThat(e.kind()).isEqualTo(AdminException.Kind.CONFLICT));
        cluster.stop(0);
        assertThatThrownBy(first::join).hasCauseInstanceOf(AdminException.class);
        cluster.awaitStatus(
            1,
            status ->
                status.pending().isEmpty()
                    && status.members().stream().allMatch(StatusReport.Node::voter)
                    && status.failuresSurvived() == 1);
        cluster.stop(1);
        files.verify();
      }
    }
  }

  @Test
  void aPendingConfigurationWhoseNodesDiedIsAbandoned() throws IOException {
    try (TestCluster cluster = new TestCluster(root)) {
      cluster.backgroundRate(CRAWL);
      cluster.init("replica:1", 0).start(1);
      try (TestFiles files = cluster.files(0)) {
        files.write("file", 5);
        AdminRequest.Reconfigure abandon = with(change(NONE, NONE), true, false, false);
        assertThatThrownBy(() -> cluster.admin(0, abandon)).hasMessageContaining("none to abandon");
        inBackground(cluster, 0, cluster.moveTo("replica:1", 1));
        cluster.awaitStatus(0, status -> status.pending().isPresent());
        cluster.stop(1, 0);
        cluster.backgroundRate(1 << 30);
        cluster.start(0);
        assertThat(cluster.admin(0, abandon)).contains("now replica:1 on " + cluster.address(0));
        files.write("later", 1);
        files.verify();
      }
    }
  }

  @Test
  void aNodeWithAnEmptiedDiskJoinsAsANewMember() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:3", 0, 1, 2);
        TestFiles files = cluster.files(0)) {
      files.write("file", 10);
      String formerId = cluster.status(0).members().get(2).id();
      cluster.stop(2);
      cluster.wipe(2);
      cluster.start(2);
      cluster.awaitStatus(
          0, status -> status.members().get(2).state() == StatusReport.State.REPLACED);
      assertThat(cluster.status(0).failuresSurvived()).isZero();
      assertThat(cluster.node(2).inVolume()).isFalse();

      cluster.admin(0, change(cluster.names(2), NONE));
      assertThat(cluster.status(0).voters())
          .hasSize(3)
          .allMatch(voter -> voter.condition() == StatusReport.Condition.CURRENT);
      cluster.awaitStatus(
          0, status -> status.failuresSurvived() == 1 && status.members().get(2).blocks() == 10);
      assertThat(cluster.status(0).members()).map(StatusReport.Node::id).doesNotContain(formerId);
      cluster.stop(0);
      files.verify();
      assertThat(cluster.admin(2, with(cluster.moveTo("replica:2", 1, 2), false, false, true)))
          .contains("would be");
    }
  }

  @Test
  void lostFilesAreNamedAndNeedConsentButLostLitterDoesNot() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:1", 0);
        TestFiles files = cluster.files(0)) {
      files.write("whole", 3);
      files.litter("litter");
      cluster.start(1);
      assertThat(Damage.rot(cluster.data(0), TestFiles.block("litter", 0))).isOne();
      cluster.admin(0, cluster.moveTo("replica:1", 1));
      cluster.awaitStatus(1, status -> status.members().get(0).blocks() == 3);

      cluster.admin(1, new AdminRequest.CreateSnapshot("before"));
      files.write("removed", 1);
      files.remove("removed");
      files.write("snapped", 1);
      cluster.admin(1, new AdminRequest.CreateSnapshot("after"));
      files.remove("snapped");
      // Until they are reclaimed, removed files may be open somewhere, and count as files.
      cluster.admin(1, new AdminRequest.Gc(Optional.of(true)));
      files.write("harmed", 3);
      for (String name : List.of("removed", "snapped")) {
        assertThat(Damage.rot(cluster.data(1), TestFiles.block(name, 0))).isOne();
      }
      AdminRequest.Reconfigure back = cluster.moveTo("replica:1", 0);
      assertThat(Damage.rot(cluster.data(1), TestFiles.block("harmed", 1))).isOne();
      assertThatThrownBy(() -> cluster.admin(1, back))
          .hasMessageContainingAll(
              "1 file(s)", "/harmed", "1 snapshot(s) cannot be read ('after')", "--accept-loss");
      assertThat(cluster.status(1).pending()).isPresent();
      cluster.admin(1, with(back, false, true, false));
      cluster.stop(1);
      files.verify("whole");
    }
  }
}
