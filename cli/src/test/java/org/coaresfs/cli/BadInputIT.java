package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Hosts;
import org.coaresfs.cli.harness.OwnDevices;
import org.coaresfs.cli.harness.Sandbox;
import org.coaresfs.protocol.Address;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each mistake gets one line with its cause and its cure, and changes nothing. */
class BadInputIT {
  private static final int MEMBER = 0;
  private static final int SPARE = 1;
  private static final int ABSENT = 2;

  private static Cluster cluster;
  private static Sandbox sandbox;

  @BeforeAll
  static void startAMemberAndASpareNode() {
    cluster = Cluster.of(1, "replica:1");
    sandbox = cluster.sandbox();
    cluster.start(SPARE);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aSchemeWiderThanItsNodes() {
    cluster
        .adminVia(SPARE, "init", "--nodes", cluster.address(SPARE), "--scheme", "ec:3+2")
        .refused(2, "ec:3+2", "5", "; ");
    cluster.adminVia(MEMBER, "reconfigure", "--scheme", "replica:3").refused(2, "replica:3", "; ");
    assertNodesUnchanged();
  }

  @Test
  void anUnreachableNode() {
    String absent = cluster.address(ABSENT);
    cluster
        .adminVia(
            SPARE, "init", "--nodes", cluster.addresses(SPARE, ABSENT), "--scheme", "replica:2")
        .refused(1, absent, "start");
    cluster.adminVia(MEMBER, "reconfigure", "--add", absent).refused(1, absent, "start");
    cluster.adminVia(ABSENT, "status").refused(1, "admin.sock", "start the node");
    assertNodesUnchanged();
  }

  @Test
  void aSecondInit() {
    String volume = cluster.status(MEMBER).at("/volume/id").asText();
    cluster
        .adminVia(
            SPARE, "init", "--nodes", cluster.addresses(SPARE, MEMBER), "--scheme", "replica:2")
        .refused(1, "already belongs to volume " + volume, "reconfigure");
    assertNodesUnchanged();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aPortInUse(int offset) throws IOException {
    Address address = Address.parse(cluster.address(ABSENT));
    int port = address.port() + offset;
    try (ServerSocket taken = new ServerSocket(port, 1, InetAddress.getByName(address.host()))) {
      sandbox
          .coaresfs("node", "--data", cluster.data(ABSENT), "--listen", address)
          .refused(1, "port " + port, "choose others");
    }
    assertThat(cluster.data(ABSENT)).doesNotExist();
  }

  @Test
  void aDataDirectoryInUse() {
    sandbox
        .coaresfs("node", "--data", cluster.data(MEMBER), "--listen", cluster.address(ABSENT))
        .refused(1, cluster.data(MEMBER).toString(), "in use", "stop");
    assertNodesUnchanged();
  }

  @Test
  void aDataDirectoryFullOfOtherFiles() throws IOException {
    Path photos = sandbox.directory("photos");
    Files.createFile(photos.resolve("cat.jpg"));
    sandbox
        .coaresfs("node", "--data", photos, "--listen", cluster.address(ABSENT))
        .refused(1, "holds files", "empty or new");
    sandbox
        .coaresfs("up", sandbox.directory("mount"), "--data", photos)
        .refused(1, "holds files", "empty or new");
    assertThat(photos.toFile().list()).containsExactly("cat.jpg");
  }

  @Test
  void anAddressBeyondLoopback() {
    Hosts hosts = new Hosts(sandbox);
    sandbox
        .run(
            hosts.on(
                "h",
                Sandbox.command(
                    "node", "--data", cluster.data(ABSENT), "--listen", hosts.ip("h") + ":7000")))
        .refused(1, "not a loopback address", "--insecure");
    assertThat(cluster.data(ABSENT)).doesNotExist();
  }

  @Test
  void aMountWithNoVolumeBehindIt() {
    Path point = sandbox.directory("mount");
    sandbox
        .coaresfs("mount", cluster.address(ABSENT), point)
        .refused(1, cluster.address(ABSENT), "; ");
    sandbox.coaresfs("mount", cluster.address(SPARE), point).refused(1, "init");
    assertThat(sandbox.mountPoints()).isEmpty();
  }

  @Test
  void aMissingFuseDevice() {
    Path point = sandbox.directory("mount");
    Path data = sandbox.path("never made");
    sandbox
        .run(OwnDevices.withoutFuse(Sandbox.command("up", point, "--data", data)))
        .refused(1, "/dev/fuse", "modprobe fuse");
    sandbox
        .run(OwnDevices.withoutFuse(Sandbox.command("mount", cluster.address(MEMBER), point)))
        .refused(1, "/dev/fuse", "modprobe fuse");
    assertThat(data).doesNotExist();
  }

  private static void assertNodesUnchanged() {
    assertThat(cluster.status(SPARE).hasNonNull("volume")).isFalse();
    JsonNode volume = cluster.status(MEMBER).get("volume");
    assertThat(volume.at("/current/index").asLong()).isZero();
    assertThat(volume.hasNonNull("pending")).isFalse();
  }
}
