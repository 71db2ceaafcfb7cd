package org.coaresfs.cli.embedded;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.coaresfs.cli.monitor.Monitor;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;

/** Nodes that run in this process, and form one volume. Owned by the thread that started them. */
public final class EmbeddedVolume implements Closeable {
  /** Nodes spend much of their start and their stop waiting for the disk and for each other. */
  private static final Executor SIDE_BY_SIDE = task -> new Thread(task, "embedded-node").start();

  private final Home home;
  private final List<CompletableFuture<StorageNode>> nodes = new ArrayList<>();
  private final List<Address> addresses = new ArrayList<>();

  private Monitor monitor = Monitor.OFF;

  private EmbeddedVolume(Home home) {
    this.home = home;
  }

  /** Starts the volume that the directory holds, or creates one there. */
  public static EmbeddedVolume start(Path data, Shape shape) throws IOException {
    return start(data, shape, credentials -> Monitor.OFF);
  }

  /** The same under a monitor, which is given the nodes' certificate and is closed with them. */
  public static EmbeddedVolume start(
      Path data, Shape shape, Function<Credentials, Monitor> monitors) throws IOException {
    EmbeddedVolume volume = new EmbeddedVolume(Home.open(data));
    try {
      volume.startNodes(volume.layout(shape), monitors);
      if (!volume.home.holdsVolume()) {
        volume.create(shape.schemeOfNewVolume());
      }
      volume.requireData();
      shape.scheme().ifPresent(volume::requireScheme);
      volume.members().get(0).raiseLevel();
      return volume;
    } catch (IOException | RuntimeException e) {
      try (volume) {
        throw e;
      }
    }
  }

  public List<Address> addresses() {
    return List.copyOf(addresses);
  }

  public Monitor monitor() {
    return monitor;
  }

  /** The directory that clients need to connect. */
  public Path clientCertificate() throws IOException {
    return Certificates.in(home).client();
  }

  @Override
  public void close() throws IOException {
    try (home) {
      monitor.close();
      nodes.stream()
          // A node that failed to start has been reported, and has nothing to close.
          .map(node -> node.thenApply(Optional::of).exceptionally(reported -> Optional.empty()))
          .map(
              node ->
                  node.thenAcceptAsync(
                      started -> started.ifPresent(StorageNode::close), SIDE_BY_SIDE))
          .toList()
          .forEach(CompletableFuture::join);
    }
  }

  private Layout layout(Shape shape) throws IOException {
    Optional<Layout> kept = home.layout();
    if (kept.isEmpty()) {
      Layout fresh = Layout.onFreePorts(shape.nodesOfNewVolume());
      home.plan(fresh);
      return fresh;
    }
    Layout layout = kept.get();
    if (shape.nodes().isPresent() && shape.nodes().get() != layout.nodes()) {
      throw new Failure(
          "the volume in %s has %d nodes, not %d; leave out --nodes, or give another --data for a new volume"
              .formatted(home.root(), layout.nodes(), shape.nodes().get()));
    }
    int taken = layout.takenPort();
    if (taken != 0) {
      throw new Failure(
          "port %1$d, which the volume in %2$s needs, is in use; stop the program that 'ss -tlnp sport = %1$d' shows"
              .formatted(taken, home.root()));
    }
    return layout;
  }

  private void startNodes(Layout layout, Function<Credentials, Monitor> monitors)
      throws IOException {
    Credentials credentials = Credentials.load(Certificates.in(home).node(), Role.NODE);
    monitor = monitors.apply(credentials);
    addresses.addAll(layout.addresses());
    for (int number = 0; number < layout.nodes(); number++) {
      NodeSettings settings =
          NodeSettings.of(home.node(number), addresses.get(number)).withTls(credentials);
      nodes.add(CompletableFuture.supplyAsync(() -> startNode(settings), SIDE_BY_SIDE));
    }
    nodes.forEach(CompletableFuture::join);
  }

  private StorageNode startNode(NodeSettings settings) {
    try {
      return monitor.start(settings);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void create(Scheme scheme) throws IOException {
    if (members().size() < nodes.size()) {
      List<String> all = addresses.stream().map(Address::toString).toList();
      nodes
          .get(0)
          .join()
          .execute(
              new AdminRequest.Init(all, scheme.toString(), Optional.empty()),
              AdminListener.SILENT);
    }
    home.recordVolumeCreated();
  }

  private void requireData() {
    if (members().isEmpty()) {
      throw new Failure(
          "the nodes in "
              + home.root()
              + " have lost their data; restore it, or remove that directory to start afresh");
    }
  }

  /** The nodes are asked, since the scheme may have been reconfigured. */
  private void requireScheme(Scheme wanted) {
    String actual =
        members()
            .get(0)
            .execute(new AdminRequest.Status(), AdminListener.SILENT)
            .status()
            .orElseThrow()
            .volume()
            .orElseThrow()
            .current()
            .scheme();
    if (!actual.equals(wanted.toString())) {
      throw new Failure(
          "the volume in %s has the scheme %s, not %s; leave out --scheme, and change it with 'admin reconfigure'"
              .formatted(home.root(), actual, wanted));
    }
  }

  private List<StorageNode> members() {
    return nodes.stream().map(CompletableFuture::join).filter(StorageNode::inVolume).toList();
  }
}
