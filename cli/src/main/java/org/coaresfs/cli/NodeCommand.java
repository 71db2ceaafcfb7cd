package org.coaresfs.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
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
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "node", description = "Run a storage node until it is stopped.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class NodeCommand implements Callable<Integer> {
  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "Where the node keeps its data and admin.sock. Made if missing.")
  private Path data;

  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description = "The node's address. It uses PORT and PORT+1.")
  private Address listen;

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

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    if (backgroundRate.bytes() == 0) {
      throw Failure.usage("--background-rate 0 would stop repair; give a rate such as 10M");
    }
    NodeSettings settings =
        NodeSettings.of(data, listen)
            .withInsecure(insecure)
            .withBackgroundRate(backgroundRate.bytes());
    if (tls != null) {
      settings = settings.withTls(Credentials.load(tls, Role.NODE));
    }
    CompletableFuture<Void> stop = StopSignal.watch();
    try (StorageNode node = StorageNode.start(settings)) {
      String next =
          node.inVolume() ? "" : "; in no volume yet, so run admin init or admin reconfigure --add";
      spec.commandLine()
          .getOut()
          .println(Printable.escape("Listening on " + listen + ", data in " + data + next));
      CompletableFuture.anyOf(stop, node.stopped()).join();
    }
    return 0;
  }
}
