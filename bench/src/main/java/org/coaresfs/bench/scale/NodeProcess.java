package org.coaresfs.bench.scale;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coaresfs.node.admin.AdminClient;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.jspecify.annotations.Nullable;

/** A node that the real launcher runs on loopback. Owned by one thread, but for {@link #kill}. */
final class NodeProcess {
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(5);
  private static final int LAST_PORT = 32_000;

  private final Path launcher;
  private final Path data;
  private final Path log;
  private final Address address;
  private volatile @Nullable Process process;
  private long peakKib;

  /** Takes the first two free ports from this one up. */
  NodeProcess(Path launcher, Path data, int fromPort) throws IOException {
    this.launcher = launcher;
    this.data = data;
    this.log = data.resolveSibling(data.getFileName() + ".log");
    this.address = new Address("127.0.0.1", freePorts(fromPort));
  }

  private static int freePorts(int from) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    for (int port = from; ; port += 2) {
      try (ServerSocket clients = new ServerSocket(port, 1, loopback);
          ServerSocket raft = new ServerSocket(port + 1, 1, loopback)) {
        return port;
      } catch (IOException e) {
        if (port >= LAST_PORT) {
          throw e;
        }
      }
    }
  }

  Address address() {
    return address;
  }

  AdminClient admin() {
    return new AdminClient(data.resolve("admin.sock"));
  }

  void start() throws IOException {
    process =
        new ProcessBuilder(
                launcher.toString(),
                "node",
                "--data",
                data.toString(),
                "--listen",
                address.toString())
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()))
            .start();
  }

  /** Returns once the node answers on its admin socket. */
  void awaitStart() throws IOException, InterruptedException {
    long start = System.nanoTime();
    while (true) {
      try {
        admin().execute(new AdminRequest.Status(), AdminListener.SILENT);
        return;
      } catch (AdminException e) {
        if (running().waitFor(100, TimeUnit.MILLISECONDS)
            || System.nanoTime() - start > PATIENCE_NANOS) {
          throw new IOException("node " + address + " does not start; see " + log, e);
        }
      }
    }
  }

  /** Asks for a clean stop. */
  void stop() throws IOException {
    peakMib();
    running().destroy();
  }

  void awaitStop() throws IOException, InterruptedException {
    if (!running().waitFor(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
      throw new IOException("node " + address + " does not stop; see " + log);
    }
    process = null;
  }

  void kill() {
    Process last = process;
    if (last != null) {
      last.destroyForcibly().onExit().join();
    }
  }

  /** The most resident memory that any of its runs has had. It fails if the node has died. */
  long peakMib() throws IOException {
    Process last = process;
    if (last != null) {
      if (!last.isAlive()) {
        throw new IOException("node " + address + " has died; see " + log);
      }
      for (String line : Files.readAllLines(Path.of("/proc/" + last.pid() + "/status"))) {
        if (line.startsWith("VmHWM:")) {
          peakKib = Math.max(peakKib, Long.parseLong(line.replaceAll("\\D", "")));
        }
      }
    }
    return peakKib >> 10;
  }

  /** The size of a stopped node's newest snapshot of the namespace. */
  long snapshotBytes() throws IOException {
    Path newest;
    try (Stream<Path> tree = Files.walk(data.resolve("consensus"))) {
      newest =
          tree.filter(path -> path.getFileName().toString().matches("snapshot-\\d+-\\d+"))
              .max(
                  Comparator.comparingLong(
                      path -> Long.parseLong(path.toString().replaceFirst(".*-", ""))))
              .orElseThrow(() -> new IOException("found no snapshot in " + data));
    }
    try (Stream<Path> tree = Files.walk(newest)) {
      return tree.filter(Files::isRegularFile).mapToLong(path -> path.toFile().length()).sum();
    }
  }

  private Process running() {
    return Objects.requireNonNull(process, "the node is not running");
  }
}
