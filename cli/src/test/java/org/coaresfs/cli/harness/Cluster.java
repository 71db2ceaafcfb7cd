package org.coaresfs.cli.harness;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Numbered nodes and named mounts, each a real process, driven only through the command line. Owned
 * by the test's thread.
 */
public final class Cluster implements AutoCloseable {
  private final Sandbox sandbox = new Sandbox();
  private final Hosts hosts;
  private final TreeMap<Integer, Running> nodes = new TreeMap<>();
  private final Map<String, Running> mounts = new HashMap<>();

  /** An address of its own, so that clusters can use the same ports. */
  private final String loopback =
      "127.%d.%d.1"
          .formatted(
              ThreadLocalRandom.current().nextInt(1, 255),
              ThreadLocalRandom.current().nextInt(256));

  private Cluster(boolean separateHosts) {
    hosts = separateHosts ? new Hosts(sandbox) : null;
  }

  /** Nothing running yet, on loopback. */
  public static Cluster empty() {
    return new Cluster(false);
  }

  /** Nodes 0 to size - 1 in one volume, on loopback, where the test's own JVM reaches them. */
  public static Cluster of(int size, String scheme) {
    return new Cluster(false).init(size, scheme);
  }

  /** Like {@link #of}, with node N on the host "nodeN" and each mount on the host of its name. */
  public static Cluster onSeparateHosts(int size, String scheme) {
    return new Cluster(true).init(size, scheme);
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  public Hosts hosts() {
    return Objects.requireNonNull(hosts, "this cluster is on loopback");
  }

  public String address(int node) {
    return (hosts == null ? loopback : hosts.ip("node" + node)) + ":" + (7000 + 10 * node);
  }

  public String addresses(int... numbers) {
    return Arrays.stream(numbers).mapToObj(this::address).collect(Collectors.joining(","));
  }

  /** The addresses of the running nodes. */
  public String seeds() {
    return addresses(nodes.keySet().stream().mapToInt(Integer::intValue).toArray());
  }

  public Path data(int node) {
    return sandbox.path("node" + node);
  }

  public Running node(int node) {
    return nodes.get(node);
  }

  public Running mountProcess(String name) {
    return mounts.get(name);
  }

  /** Starts or restarts nodes, and returns when they serve. */
  public void start(int... numbers) {
    for (int node : numbers) {
      List<String> words = Sandbox.command("node", "--data", data(node), "--listen", address(node));
      if (hosts != null) {
        words.add("--insecure");
      }
      nodes.put(node, sandbox.start("node" + node, on("node" + node, words)));
    }
    for (int node : numbers) {
      nodes.get(node).awaitOutput("Listening on");
    }
  }

  /** SIGKILL. */
  public void kill(int... numbers) {
    Arrays.stream(numbers).mapToObj(nodes::get).forEach(Running::destroy);
    Arrays.stream(numbers).mapToObj(nodes::remove).forEach(Running::finish);
  }

  /** Mounts the volume for all users, with more words for the command, and returns where. */
  public Path mount(String name, String... more) {
    Path point = sandbox.path(name);
    if (!mounts.containsKey(name)) {
      Unchecked.run(() -> Files.createDirectories(point));
    }
    List<String> words = Sandbox.command("mount", seeds(), point, "-o", "allow_other");
    words.addAll(List.of(more));
    // A mount hashes, which is quick only with the optimizing compiler that the build turns off.
    words.addAll(0, List.of("env", "--unset=COARESFS_JAVA_OPTS"));
    Running process = sandbox.start("mount-" + name, on(name, words));
    mounts.put(name, process);
    process.awaitThat("is mounted", () -> sandbox.serves(point));
    return point;
  }

  /** Runs an admin command that must succeed on the first running node, and returns its output. */
  public String admin(String... words) {
    return adminVia(nodes.firstKey(), words).succeeded();
  }

  public Result adminVia(int node, String... words) {
    return sandbox.run(adminCommand(node, words));
  }

  /** The words of an admin command, for {@link Sandbox#start}. */
  public List<String> adminCommand(int node, String... words) {
    List<String> all =
        new ArrayList<>(Sandbox.command("admin", "--socket", data(node).resolve("admin.sock")));
    all.addAll(List.of(words));
    return all;
  }

  public JsonNode status(int via) {
    String json = adminVia(via, "status", "--json").succeeded();
    return Unchecked.get(() -> new ObjectMapper().readTree(json));
  }

  @Override
  public void close() {
    sandbox.close();
  }

  private Cluster init(int size, String scheme) {
    try {
      start(IntStream.range(0, size).toArray());
      admin("init", "--nodes", seeds(), "--scheme", scheme);
      return this;
    } catch (RuntimeException | AssertionError e) {
      close();
      throw e;
    }
  }

  private List<String> on(String host, List<String> words) {
    return hosts == null ? words : hosts.on(host, words);
  }
}
