package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.store.Damage;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One volume of three replicas, which each test leaves healthy. */
class UpkeepTest {
  @TempDir static Path root;
  private static TestCluster cluster;
  private static TestFiles files;

  @BeforeAll
  static void start() throws IOException {
    cluster = new TestCluster(root).init("replica:3", 0, 1, 2);
    files = cluster.files(0);
  }

  @AfterAll
  static void stop() {
    files.close();
    cluster.close();
  }

  @BeforeEach
  void awaitHealth() {
    cluster.awaitStatus(
        0, status -> status.health() == StatusReport.Health.HEALTHY && status.leader().isPresent());
  }

  @Test
  void scrubMendsRotOnAnyMember() throws IOException {
    files.write("rotting", 4);
    cluster.admin(0, new AdminRequest.Repair());
    assertThat(Damage.rot(cluster.data(1), TestFiles.block("rotting", 0))).isOne();
    assertThat(Damage.rot(cluster.data(2), TestFiles.block("rotting", 3))).isOne();
    assertThat(cluster.admin(0, new AdminRequest.Scrub())).contains("2 damaged, 2 mended");
    assertThat(cluster.admin(0, new AdminRequest.Scrub())).contains(" 0 damaged");
  }

  @Test
  void statusFollowsMembersDownAndAReturningNodeCatchesUp() throws IOException {
    cluster.stop(2);
    files.write("missed", 7);
    StatusReport.Volume degraded = cluster.status(0);
    assertThat(degraded.health()).isEqualTo(StatusReport.Health.DEGRADED);
    assertThat(degraded.failuresSurvived()).isZero();
    assertThat(degraded.blocksBelowRedundancy()).isGreaterThanOrEqualTo(7);
    assertThat(cluster.admin(0, new AdminRequest.Scrub()))
        .contains("not scrubbed: " + cluster.address(2));
    cluster.stop(1);
    assertThat(cluster.status(0).health()).isEqualTo(StatusReport.Health.UNAVAILABLE);

    cluster.start(1, 2);
    cluster.awaitStatus(
        0,
        status ->
            status.failuresSurvived() == 1
                && status.members().get(2).blocks() >= degraded.members().get(0).blocks());
  }

  @Test
  void lostSegmentsAreMendedUnasked() throws IOException {
    files.write("mended", 3);
    cluster.admin(0, new AdminRequest.Repair());
    cluster.stop(1);
    Path blocks = cluster.data(1).resolve("blocks");
    Files.move(blocks, root.resolve("lost"));
    Files.createDirectory(blocks);
    cluster.start(1);
    awaitHealth();
    assertThat(cluster.admin(0, new AdminRequest.Scrub())).contains(" 0 damaged");
  }

  @Test
  void gcFreesLitterAndKeepsFiles() throws IOException {
    files.write("kept", 2);
    files.litter("litter");
    cluster.admin(0, new AdminRequest.Repair());
    cluster.admin(1, new AdminRequest.Gc());
    for (int node = 0; node < 3; node++) {
      assertThat(Damage.rot(cluster.data(node), TestFiles.block("litter", 0)))
          .as("copies left on disk")
          .isZero();
    }
    files.verify();
  }
}
