package org.coaresfs.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.cli.harness.Scraper.eventually;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Installation;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.coaresfs.cli.harness.Scraper;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Metrics, health, info and logs, through the life of one volume and of one made by up. */
class MonitoringIT {
  private static final String NAME = "secret \"name\"\n";
  private static final int SIZE = 12 << 20;

  private final Cluster cluster = Cluster.empty();
  private final Sandbox sandbox = cluster.sandbox();
  private final Map<Integer, Running> nodes = new TreeMap<>();
  private final Scraper mount = scraper(9);
  private final byte[] content = new byte[SIZE];

  @AfterEach
  void cleanUp() {
    cluster.close();
  }

  @Test
  void showsAVolumeThroughUseAMoveAndAnOutage() throws IOException {
    new Random(1).nextBytes(content);
    start(0, 1, 2, 3, 4, 5);
    scraper(0).awaitHealth("503 in no volume");
    admin(0, "init", "--nodes", cluster.addresses(0, 1, 2), "--scheme", "replica:2");
    Path local = Files.write(sandbox.path("local"), content);
    Path writing = sandbox.directory("writing");
    Running writer = mount(":/", writing, "--metrics", scraper(8).address());
    Files.write(Files.createDirectory(writing.resolve("sub")).resolve(NAME), content);
    assertThat(scraper(8).value("coaresfs_mount_file_bytes_total", "write")).isEqualTo(SIZE);
    Path reading = sandbox.directory("reading");
    Running reader = mount(":/sub", reading, "-o", "metrics=" + mount.address());
    Path file = reading.resolve(NAME);
    assertThat(file).hasSameBinaryContentAs(local);

    metricsHaveMoved();
    infoAgreesWithTheDisks(file);
    moveToNewNodes();
    Files.write(writing.resolve("garbage"), new byte[1 << 20]);
    Files.delete(writing.resolve("garbage"));
    admin(3, "gc");
    eventually(
        () ->
            assertThat(scraper(3).value("coaresfs_volume_live_bytes"))
                .isBetween(1.0 * SIZE, 1.1 * SIZE));
    assertThat(scraper(3).value("coaresfs_volume_history_bytes")).isZero();
    for (Running leaving : List.of(writer, nodes.get(0), nodes.get(1), nodes.get(2))) {
      leaving.signal("TERM").finish().succeeded();
    }
    assertThat(Stream.concat(nodes.values().stream(), Stream.of(writer, reader)))
        .allSatisfy(process -> assertThat(process.err()).as("%s", process).isEmpty());

    loseTheQuorumAndRegainIt(file);
  }

  @Test
  void upServesItsNodesAndItsMountAndInfoNeedsNoCertificate() throws IOException {
    Path point = sandbox.path("shared");
    List<String> up =
        Sandbox.command("up", point, "--data", sandbox.path("data"), "--metrics", mount.address());
    Running running = sandbox.start("up", up).awaitOutput("tls:");
    Path file = Files.writeString(point.resolve("file"), "small");
    sandbox.run("truncate", "--size", "1T", file.toString()).succeeded();
    mount.awaitHealth("200 healthy");
    assertThat(mount.value("coaresfs_volume_members_up")).as("three nodes see three").isEqualTo(9);
    assertThat(mount.value("coaresfs_mount_file_bytes_total", "write")).isEqualTo(5);
    assertThat(Files.readString(Path.of("../docs/monitoring.md")))
        .contains(
            mount
                .metrics()
                .lines()
                .filter(line -> line.startsWith("# TYPE coaresfs"))
                .map(line -> line.split(" ")[2].replaceFirst("_max$", ""))
                .toList());

    assertThat(sandbox.coaresfs("info", file).succeeded())
        .contains("Size:     1099511627776 (1.0 TiB)")
        .containsPattern(" 0 +5  inline")
        .containsPattern(" 5 1099511627771  hole");
    sandbox.coaresfs("info", point).refused(1, "a directory", "regular file");
    sandbox.coaresfs("info", point.resolve("none")).refused(1, "no such file");
    assertThat(mount.value("coaresfs_mount_call_errors_total", "ENOENT")).isPositive();
    sandbox.coaresfs("info", sandbox.path("data/layout")).refused(1, "not on a CoaresFS mount");
    sandbox
        .run("sh", "-c", "\"$0\" info \"$1\" > /dev/full", Installation.launcher(), file.toString())
        .refused(1, "cannot write");
    sandbox
        .coaresfs(
            "up", sandbox.path("m"), "--data", sandbox.path("d"), "--metrics", mount.address())
        .refused(1, "cannot serve metrics", "free port");
    assertThat(List.of(sandbox.path("m"), sandbox.path("d"))).noneMatch(Files::exists);
    running.signal("TERM").finish().succeeded();
    assertThat(running.err()).isEmpty();

    Path classes = sandbox.path("classes");
    List<String> plain =
        new ArrayList<>(List.of("env", "COARESFS_JAVA_OPTS=-Xlog:class+load:file=" + classes));
    plain.addAll(up.subList(0, up.size() - 2));
    Running unwatched = sandbox.start("up", plain).awaitOutput("tls:");
    Files.writeString(file, "again");
    unwatched.signal("TERM").finish().succeeded();
    assertThat(Files.readAllLines(classes))
        .anyMatch(line -> line.contains("StorageNode"))
        .noneMatch(Pattern.compile("io\\.micrometer|io\\.prometheus").asPredicate());
  }

  private void metricsHaveMoved() {
    scraper(0).awaitHealth("200 healthy");
    mount.awaitHealth("200 healthy");
    assertThat(mount.value("coaresfs_mount_file_bytes_total", "read")).isEqualTo(SIZE);
    assertThat(mount.value("coaresfs_mount_payload_bytes_total", "reply")).isGreaterThan(SIZE);
    assertThat(mount.value("coaresfs_mount_call_duration_seconds_sum", "\"read\"")).isPositive();
    assertThat(mount.value("coaresfs_mount_request_duration_seconds_count", "get_fragment"))
        .isPositive();
    assertThat(mount.value("coaresfs_mount_cache_hits_total")).isPositive();
    assertThat(mount.value("coaresfs_mount_cache_bytes")).isGreaterThan(SIZE / 2);
    assertThat(sum("coaresfs_node_payload_bytes_total", "request")).isGreaterThan(2 * SIZE);
    assertThat(sum("coaresfs_node_request_duration_seconds_count", "put_fragment")).isPositive();
    eventually(
        () -> assertThat(sum("coaresfs_node_stored_bytes")).isBetween(2.0 * SIZE, 2.1 * SIZE));
    assertThat(mount.metrics() + scraper(0).metrics()).doesNotContain("secret");
  }

  private void infoAgreesWithTheDisks(Path file) throws IOException {
    JsonNode info = info(file);
    assertThat(info.get("file").asText()).isEqualTo(file.toString());
    assertThat(info.get("size").asInt()).isEqualTo(SIZE);
    assertThat(info.get("version").asInt()).isPositive();
    assertThat(info(cluster.address(1), "/sub/" + NAME).get("pieces"))
        .isEqualTo(info.get("pieces"));
    List<String> disks = List.of(disk(0), disk(1), disk(2));
    int offset = 0;
    for (JsonNode piece : info.get("pieces")) {
      int length = piece.get("length").asInt();
      if (length == piece.path("blockBytes").asInt()) {
        assertThat(piece.get("block").asText())
            .isEqualTo(BlockId.of(Bytes.wrap(content, offset, length)).toString());
      }
      String sample = new String(content, offset, Math.min(length, 32), ISO_8859_1);
      assertThat(piece.findValuesAsText("node"))
          .hasSize(2)
          .containsExactlyInAnyOrderElementsOf(
              Stream.of(0, 1, 2)
                  .filter(node -> disks.get(node).contains(sample))
                  .map(cluster::address)
                  .toList());
      offset += length;
    }
    assertThat(offset).isEqualTo(SIZE);
    assertThat(info.findValuesAsText("state")).containsOnly("held");
  }

  private void moveToNewNodes() {
    Running move =
        sandbox.start(
            "move",
            cluster.adminCommand(
                0, "reconfigure", "--nodes", cluster.addresses(3, 4, 5), "--scheme", "replica:3"));
    move.awaitThat(
        "has made progress",
        () -> scraper(0).value("coaresfs_node_reconfiguration_progress_ratio") > 0);
    move.finish().succeeded();
    scraper(0).awaitHealth("503 retired");
    scraper(3).awaitHealth("200 healthy");
    assertThat(scraper(3).value("coaresfs_volume_configuration")).isEqualTo(1);
    assertThat(scraper(3).value("coaresfs_volume_failures_survived_writing")).isEqualTo(1);
    eventually(() -> assertThat(mount.value("coaresfs_mount_member_up")).isEqualTo(3));
  }

  private void loseTheQuorumAndRegainIt(Path file) throws IOException {
    nodes.get(5).kill();
    scraper(3).awaitHealth("200 degraded", cluster.address(5) + " is down");
    assertThat(scraper(3).value("coaresfs_volume_blocks_below_redundancy")).isPositive();
    assertThat(scraper(3).value("coaresfs_volume_failures_survived_writing")).isZero();
    assertThat(scraper(3).value("coaresfs_volume_member_up", cluster.address(5))).isZero();
    JsonNode info = info(file);
    assertThat(info.get("blocksBelowRedundancy")).isEqualTo(info.get("blocks"));
    assertThat(info.findParents("state"))
        .allSatisfy(
            copy ->
                assertThat(copy.get("state").asText())
                    .isEqualTo(
                        copy.get("node").asText().equals(cluster.address(5))
                            ? "no_answer"
                            : "held"));

    // A frozen node neither answers nor refuses.
    nodes.get(4).signal("STOP");
    scraper(3).awaitHealth("503 unavailable: no quorum", cluster.address(4));
    mount.awaitHealth("503 unavailable: no quorum", cluster.address(4));
    assertThat(scraper(3).value("coaresfs_volume_members_up")).isEqualTo(1);
    assertThat(mount.value("coaresfs_healthy")).isZero();

    nodes.get(4).signal("CONT");
    start(5);
    scraper(3).awaitHealth("200 healthy");
    mount.awaitHealth("200 healthy");
  }

  private void start(int... numbers) {
    for (int node : numbers) {
      nodes.put(
          node,
          sandbox.start(
              "node" + node,
              Sandbox.command(
                  "node",
                  "--data",
                  cluster.data(node),
                  "--listen",
                  cluster.address(node),
                  "--background-rate",
                  "12M",
                  "--metrics",
                  scraper(node).address())));
    }
    for (int node : numbers) {
      nodes.get(node).awaitOutput("Listening on");
    }
  }

  private Running mount(String directory, Path point, String... more) {
    List<String> words = Sandbox.command("mount", cluster.address(0) + directory, point);
    words.addAll(List.of(more));
    return sandbox.start("mount", words).awaitThat("is mounted", () -> sandbox.serves(point));
  }

  private void admin(int via, String... words) {
    cluster.adminVia(via, words).succeeded();
  }

  private Scraper scraper(int number) {
    return new Scraper(cluster.address(0).replaceFirst("\\d+$", Integer.toString(9700 + number)));
  }

  private double sum(String name, String... labels) {
    return Stream.of(0, 1, 2)
        .mapToDouble(node -> scraper(node).value(name, labels))
        .filter(value -> !Double.isNaN(value))
        .sum();
  }

  private JsonNode info(Object... words) throws IOException {
    String json =
        sandbox
            .coaresfs(Stream.concat(Stream.of("info", "--json"), Stream.of(words)).toArray())
            .succeeded();
    return new ObjectMapper().readTree(json);
  }

  /** The bytes of a node's block segments, as text that can be searched. */
  private String disk(int node) throws IOException {
    StringBuilder bytes = new StringBuilder();
    try (Stream<Path> files = Files.list(cluster.data(node).resolve("blocks"))) {
      for (Path file : files.toList()) {
        bytes.append(Files.readString(file, ISO_8859_1));
      }
    }
    return bytes.toString();
  }
}
