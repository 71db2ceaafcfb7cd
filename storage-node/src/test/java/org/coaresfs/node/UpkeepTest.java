package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.awaitility.Awaitility;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.store.Damage;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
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
  void scrubGoesOnWhereADeadDriverStopped() throws IOException {
    for (int file = 0; file < 5; file++) {
      files.write("long" + file, ScrubStep.FULL_FRAGMENTS / 2);
    }
    cluster.admin(0, new AdminRequest.Repair());
    try (Network network = new Network();
        NettyTransport transport = new NettyTransport(network)) {
      Peers peers = new Peers(transport);
      Member member = Member.at(cluster.address(1));
      peers.scrub(member, peers.scrub(member, Optional.empty()).join().last()).join();
    }
    List<String> notices = new ArrayList<>();

    AdminReply.Done done =
        cluster
            .client(2)
            .execute(
                new AdminRequest.Scrub(),
                new AdminListener() {
                  @Override
                  public void progress(AdminReply.Progress progress) {}

                  @Override
                  public void notice(String text) {
                    notices.add(text);
                  }
                });

    assertThat(notices)
        .containsExactly(
            cluster.address(1) + " goes on with an earlier scrub, which has checked 1024 copies.");
    assertThat(done.lines().get(0)).contains(" 0 damaged");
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
    assertThatThrownBy(() -> cluster.admin(0, new AdminRequest.Repair()))
        .hasMessage("do not stop another node: " + cluster.address(2) + " is down");
    cluster.stop(1);
    StatusReport.Volume alone = cluster.status(0);
    assertThat(alone.health()).isEqualTo(StatusReport.Health.UNAVAILABLE);
    assertThat(alone.leader()).isEmpty();

    cluster.start(1, 2);
    cluster.awaitStatus(
        0,
        status ->
            status.failuresSurvived() == 1
                && status.members().get(2).blocks() >= degraded.members().get(0).blocks());
  }

  @Test
  void afterRepairTheNextNodeMayStop() throws IOException {
    for (int node = 0; node < 2; node++) {
      cluster.stop(node);
      files.write("rolling" + node, 1);
      cluster.start(node);
      assertThat(cluster.admin(node, new AdminRequest.Repair())).contains("has caught up");
      assertThat(cluster.status(node).voters())
          .hasSize(3)
          .allMatch(voter -> voter.changesBehind().equals(Optional.of(0L)));
    }
  }

  @Test
  void aStartWithoutTheDiskIsToldToCheckItAndDoesNoHarm() throws IOException {
    files.write("unmounted", 1);
    cluster.stop(2);
    Path disk = Files.move(cluster.data(2), root.resolve("disk"));
    cluster.start(2);
    Awaitility.await()
        .atMost(Duration.ofSeconds(60))
        .until(
            () -> cluster.admin(2, new AdminRequest.Status()),
            text -> text.contains("has a member at this address"));
    assertThat(cluster.node(2).inVolume()).isFalse();
    assertThat(cluster.admin(0, new AdminRequest.Status()))
        .containsSubsequence("first check that its disk is mounted", "reconfigure --add");

    cluster.stop(2);
    cluster.wipe(2);
    Files.move(disk, cluster.data(2));
    cluster.start(2);
    awaitHealth();
    files.verify("unmounted");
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
