package org.coaresfs.cli.admin;

import static org.coaresfs.cli.admin.AdminCommand.texts;

import java.util.List;
import java.util.Optional;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Scheme;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "reconfigure",
    description = {
      "Change the members or the scheme while the volume is in use.",
      "What is not given stays as it is. The nodes finish the change even if this command is interrupted."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ReconfigureCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Option(
      names = "--nodes",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "All the new members.")
  private List<Address> nodes = List.of();

  @Option(names = "--add", split = ",", paramLabel = "HOST:PORT", description = "Nodes that join.")
  private List<Address> add = List.of();

  @Option(
      names = "--remove",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "Members that leave.")
  private List<Address> remove = List.of();

  @Option(names = "--scheme", paramLabel = "SCHEME", description = "replica:N or ec:K+M.")
  private @Nullable Scheme scheme;

  @Option(names = "--dry-run", description = "Say what would happen, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--abandon",
      description =
          "Give up a pending configuration whose nodes are gone. Commits made in it are lost.")
  private boolean abandon;

  @Option(names = "--accept-loss", description = "Finish even though some blocks cannot be read.")
  private boolean acceptLoss;

  @Override
  public void run() {
    Optional<String> newScheme = Optional.ofNullable(scheme).map(Scheme::toString);
    admin.run(
        new AdminRequest.Reconfigure(
            texts(nodes), texts(add), texts(remove), newScheme, abandon, acceptLoss, dryRun));
  }
}
