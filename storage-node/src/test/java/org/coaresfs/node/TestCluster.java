package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.coaresfs.node.admin.AdminClient;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.transport.RequestHandler;

/** Real nodes in this process, on loopback ports, known by their numbers. */
final class TestCluster implements AutoCloseable {
  /**
   * Below the kernel's ephemeral range, so that no outgoing connection takes a stopped node's port.
   */
  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(10_000 + 2 * new Random().nextInt(10_000));

  private final Path root;
  private final Map<Integer, Address> addresses = new ConcurrentHashMap<>();
  private final Map<Integer, StorageNode> running = new ConcurrentHashMap<>();
  private long backgroundRate = NodeSettings.DEFAULT_BACKGROUND_BYTES_PER_SECOND;

  TestCluster(Path root) {
    this.root = root;
  }

  /** Starts the nodes and makes a volume of them. */
  TestCluster init(String scheme, int... nodes) throws IOException {
    start(nodes);
    admin(nodes[0], new AdminRequest.Init(names(nodes), scheme, Optional.empty()));
    return this;
  }

  /** Applies to nodes that start from now on. */
  void backgroundRate(long bytesPerSecond) {
    backgroundRate = bytesPerSecond;
  }

  void start(int... nodes) throws IOException {
    for (int node : nodes) {
      running.put(node, StorageNode.start(settings(node)));
    }
  }

  void startOn(int node, StorageNode.Opener stores) throws IOException {
    running.put(node, new StorageNode(settings(node), UnaryOperator.identity(), stores));
  }

  void startUnder(int node, UnaryOperator<RequestHandler> layer) throws IOException {
    running.put(node, StorageNode.start(settings(node), layer));
  }

  NodeSettings settings(int node) {
    return NodeSettings.of(data(node), address(node)).withBackgroundRate(backgroundRate);
  }

  void stop(int... nodes) {
    for (int node : nodes) {
      running.remove(node).close();
    }
  }

  /** Gives a stopped node an empty disk. */
  void wipe(int node) throws IOException {
    Files.move(data(node), Files.createTempDirectory(root, "wiped").resolve("data"));
  }

  StorageNode node(int node) {
    return running.get(node);
  }

  Path data(int node) {
    return root.resolve("node" + node);
  }

  Address address(int node) {
    return addresses.computeIfAbsent(node, unused -> new Address("127.0.0.1", freePorts()));
  }

  private static int freePorts() {
    while (true) {
      int port = NEXT_PORT.getAndAdd(2);
      try (Ports ports =
          Ports.claim(NodeSettings.of(Path.of(""), new Address("127.0.0.1", port)))) {
        return port;
      } catch (IOException e) {
        assertThat(port).as("no free port was found").isLessThan(32_000);
      }
    }
  }

  List<String> names(int... nodes) {
    return Arrays.stream(nodes).mapToObj(node -> address(node).toString()).toList();
  }

  /** Runs a command through the node's socket, and gives its report. */
  String admin(int node, AdminRequest request) {
    return String.join("\n", client(node).execute(request, AdminListener.SILENT).lines());
  }

  AdminClient client(int node) {
    return new AdminClient(data(node).resolve("admin.sock"));
  }

  StatusReport.Volume status(int node) {
    return client(node)
        .execute(new AdminRequest.Status(), AdminListener.SILENT)
        .status()
        .orElseThrow()
        .volume()
        .orElseThrow();
  }

  void awaitStatus(int node, Predicate<StatusReport.Volume> wanted) {
    Awaitility.await().atMost(Duration.ofSeconds(90)).until(() -> status(node), wanted);
  }

  AdminRequest.Reconfigure moveTo(String scheme, int... nodes) {
    return new AdminRequest.Reconfigure(
        names(nodes), List.of(), List.of(), Optional.of(scheme), false, false, false);
  }

  TestFiles files(int seed) throws IOException {
    return new TestFiles(address(seed));
  }

  @Override
  public void close() {
    running.values().parallelStream().forEach(StorageNode::close);
  }
}
