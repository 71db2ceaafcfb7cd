package org.coaresfs.bench.scale;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.protocol.time.Waiter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What {@code bench/scale} runs. */
@Command(
    name = "bench/scale",
    description =
        "Fills a throw-away volume of three nodes, and times replacing a voter, collecting and restarting.",
    sortOptions = false)
@SuppressWarnings("NullAway.Init") // Picocli sets the required option.
public final class ScaleCommand implements Callable<Integer> {
  private static final int MAX_NAMES = 50_000_000;

  @Option(names = "--names", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private int names = 5_000_000;

  @Option(
      names = "--content-every",
      paramLabel = "N",
      description = "One file in N has a block of 4 KiB. Default: ${DEFAULT-VALUE}.")
  private int contentEvery = 50;

  @Option(
      names = "--snapshots",
      paramLabel = "N",
      description = "Time snapshots instead: N of a small volume, and then two of the full one.")
  private int snapshots;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Where the nodes' data goes meanwhile. Default: ${DEFAULT-VALUE}.")
  private Path parent = Path.of(System.getProperty("java.io.tmpdir"));

  @Option(names = "--launcher", required = true, hidden = true)
  private Path launcher;

  @Option(names = "--help", usageHelp = true, description = "Show this.")
  @SuppressWarnings("UnusedVariable") // Picocli acts on it.
  private boolean help;

  private final Stopwatch watch =
      new Stopwatch(
          new PrintWriter(System.out, true, UTF_8), new PrintWriter(System.err, true, UTF_8));

  /** The first is replaced by the last. Also read by the hook that ends them. */
  private final List<NodeProcess> nodes = new CopyOnWriteArrayList<>();

  public static void main(String[] args) {
    CommandLine line = new CommandLine(new ScaleCommand());
    Errors.register(line);
    System.exit(line.setExpandAtFiles(false).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (names < 2 || names > MAX_NAMES || contentEvery < 1) {
      throw Failure.usage("give 2 to " + MAX_NAMES + " --names, and a --content-every above 0");
    }
    if (snapshots < 0 || snapshots > Catalog.MAX_SNAPSHOTS - 2) {
      throw Failure.usage("give at most " + (Catalog.MAX_SNAPSHOTS - 2) + " --snapshots");
    }
    Path directory = Files.createTempDirectory(parent, "coaresfs-scale-");
    Runtime.getRuntime().addShutdownHook(new Thread(() -> nodes.forEach(NodeProcess::kill)));
    watch.start("Starting nodes in " + directory + ", which stays if the run fails");
    int port = ThreadLocalRandom.current().nextInt(10_000, 30_000);
    for (int number = 1; number <= 4; number++) {
      NodeProcess node = new NodeProcess(launcher, directory.resolve("node" + number), port);
      nodes.add(node);
      port = node.address().port() + 2;
    }
    start(nodes.subList(0, 3));
    admin(new AdminRequest.Init(addresses(0, 3), "replica:3", Optional.empty()));
    try (Tenant tenant = new Tenant(nodes.get(1).address(), new Population(names, contentEvery))) {
      if (snapshots > 0) {
        new SnapshotTrial(tenant, watch, nodes.get(1).admin()).run(snapshots);
      } else {
        measure(tenant);
      }
    }
    for (int i = 0; i < nodes.size(); i++) {
      watch.figure("peak_rss_node" + (i + 1), nodes.get(i).peakMib(), "MiB");
      nodes.get(i).kill();
    }
    try (Stream<Path> tree = Files.walk(directory)) {
      for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
    return 0;
  }

  private void measure(Tenant tenant) throws IOException, InterruptedException {
    Waiter.BLOCKING.await(tenant.change());
    watch.start("Filling");
    watch.figure("names", watch.follow(tenant::fill), "names");
    watch.lap("fill");

    start(nodes.subList(3, 4));
    watch.start("Replacing a voter");
    admin(
        new AdminRequest.Reconfigure(
            List.of(), addresses(3, 4), addresses(0, 1), Optional.empty(), false, false, false));
    watch.lap("reconfigure");
    admin(new AdminRequest.Repair());
    watch.lap("replace_voter");
    stop(nodes.subList(0, 1));

    watch.start("Writing and deleting files");
    long deleted = watch.follow(tenant::litter);
    watch.figure("deleted", deleted, "files");
    watch.start("Collecting");
    admin(new AdminRequest.Gc());
    watch.lap("gc");
    requireNoGarbage();

    List<NodeProcess> members = nodes.subList(1, 4);
    watch.start("Stopping all nodes");
    stop(members);
    watch.lap("stop");
    watch.figure("snapshot", nodes.get(1).snapshotBytes() >> 20, "MiB");
    watch.start("Starting them again");
    for (NodeProcess member : members) {
      member.start();
    }
    Waiter.BLOCKING.await(tenant.change());
    watch.lap("restart");

    watch.start("Verifying");
    watch.figure("verified", watch.follow(tenant::verify), "names");
    watch.lap("verify");
  }

  private void requireNoGarbage() {
    Population population = new Population(names, contentEvery);
    long kept = IntStream.range(0, names).filter(population::hasContent).count();
    StatusReport status =
        nodes
            .get(1)
            .admin()
            .execute(new AdminRequest.Status(), AdminListener.SILENT)
            .status()
            .orElseThrow();
    for (StatusReport.Node member : status.volume().orElseThrow().members()) {
      if (member.blocks() != kept) {
        throw new Failure(
            "after 'gc', node %s has %d blocks, not %d"
                .formatted(member.address(), member.blocks(), kept));
      }
    }
    watch.figure("with_content", kept, "files");
  }

  private void admin(AdminRequest request) {
    nodes.get(1).admin().execute(request, watch).lines().forEach(watch::notice);
  }

  private List<String> addresses(int from, int to) {
    return nodes.subList(from, to).stream().map(node -> node.address().toString()).toList();
  }

  private static void start(List<NodeProcess> some) throws IOException, InterruptedException {
    for (NodeProcess node : some) {
      node.start();
    }
    for (NodeProcess node : some) {
      node.awaitStart();
    }
  }

  private static void stop(List<NodeProcess> some) throws IOException, InterruptedException {
    for (NodeProcess node : some) {
      node.stop();
    }
    for (NodeProcess node : some) {
      node.awaitStop();
    }
  }
}
