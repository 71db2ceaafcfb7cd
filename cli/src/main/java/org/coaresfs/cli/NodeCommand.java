package org.coaresfs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.cli.config.ConfigOption;
import org.coaresfs.cli.monitor.Endpoint;
import org.coaresfs.cli.monitor.Monitor;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.values.Size;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "node", description = "Run a storage node until it is stopped.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class NodeCommand implements Callable<Integer> {
  /** Unlike InetAddress, this needs no name server. */
  private static final Path HOST_NAME = Path.of("/proc/sys/kernel/hostname");

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where the node keeps its data and admin.sock. Made if missing. Required.")
  private @Nullable Path data;

  @Option(
      names = "--listen",
      paramLabel = "HOST[:PORT]",
      description =
          "Where it listens, on PORT (default: 7000) and PORT+1. 0.0.0.0 or :: is everywhere. Required.")
  private @Nullable Address listen;

  @Option(
      names = "--advertise",
      paramLabel = "HOST[:PORT]",
      description =
          "Where others reach it (default: as --listen, with this host's name for 0.0.0.0 or ::).")
  private @Nullable String advertise;

  @Option(
      names = "--tls",
      paramLabel = "DIR",
      description = "The node's certificate, from 'certs node'. Every caller then needs one too.")
  private @Nullable Path tls;

  @Option(
      names = "--insecure",
      description =
          "Allow an address beyond loopback without TLS. Whoever reaches it can read and change all data.")
  private boolean insecure;

  @Option(
      names = "--background-rate",
      paramLabel = "SIZE",
      description =
          "Bytes a second for reconfiguration, repair and scrub (default: ${DEFAULT-VALUE}).")
  private Size backgroundRate = new Size(NodeSettings.DEFAULT_BACKGROUND_BYTES_PER_SECOND);

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      converter = Endpoint.Converter.class,
      description = Endpoint.HELP)
  private @Nullable Endpoint metrics;

  @Mixin private ConfigOption config;
  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    config.apply();
    if (data == null || listen == null) {
      throw new ParameterException(
          spec.commandLine(),
          "a node needs " + (data == null ? "--data DIR" : "--listen HOST:PORT"));
    }
    if (backgroundRate.bytes() == 0) {
      throw Failure.usage("--background-rate 0 would stop repair; give a rate such as 10M");
    }
    NodeSettings settings =
        NodeSettings.of(data, listen)
            .withAdvertised(advertised(listen))
            .withInsecure(insecure)
            .withBackgroundRate(backgroundRate.bytes());
    if (tls != null) {
      settings = settings.withTls(Credentials.load(tls, Role.NODE));
    }
    CompletableFuture<Void> stop = StopSignal.watch();
    try (Monitor monitor = Monitor.open(metrics, settings.tls(), insecure);
        StorageNode node = monitor.start(settings)) {
      monitor.ready();
      String next =
          node.inVolume()
              ? ""
              : "; in no volume yet, so run admin init or admin reconfigure --add"
                  + " (if it was a member, first check that its disk is mounted)";
      String as = settings.advertised().equals(listen) ? "" : " as " + settings.advertised();
      spec.commandLine()
          .getOut()
          .println(Printable.escape("Listening on " + listen + as + ", data in " + data + next));
      CompletableFuture.anyOf(stop, node.stopped()).join();
    }
    return 0;
  }

  private Address advertised(Address bound) throws IOException {
    if (advertise == null && !bound.isWildcard()) {
      return bound;
    }
    try {
      Address address =
          Address.parse(
              advertise != null ? advertise : Files.readString(HOST_NAME).strip(), bound.port());
      if (address.isWildcard()) {
        throw new IllegalArgumentException("nobody can reach " + address);
      }
      return address;
    } catch (IllegalArgumentException e) {
      throw Failure.usage(e.getMessage() + "; give --advertise this host's name or address");
    }
  }
}
