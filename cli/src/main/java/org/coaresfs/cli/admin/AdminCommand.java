package org.coaresfs.cli.admin;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.node.admin.AdminClient;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** Names the node that the subcommands talk to, and carries their requests to it. */
@Command(
    name = "admin",
    description = "Create, inspect and change a volume, through any of its nodes.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      InitCommand.class,
      StatusCommand.class,
      SettingsCommand.class,
      SetCommand.class,
      ReconfigureCommand.class,
      SnapshotCommand.class,
      RepairCommand.class,
      ScrubCommand.class,
      GcCommand.class
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class AdminCommand {
  private static final String PACKAGED_DATA = "/var/lib/coaresfs";

  @Option(
      names = "--socket",
      paramLabel = "PATH",
      scope = ScopeType.INHERIT,
      description =
          "The node's admin socket: admin.sock in its data directory. Default: the packaged node's, in "
              + PACKAGED_DATA
              + ".")
  private @Nullable Path socket;

  @Spec private CommandSpec spec;

  /** Sends the request, shows its progress, and prints what the node has to say at the end. */
  void run(AdminRequest request) {
    send(request).lines().forEach(line -> out().println(Printable.escape(line)));
  }

  AdminReply.Done send(AdminRequest request) {
    Path path = locate(socket, Path.of(PACKAGED_DATA));
    try (ProgressDisplay display = new ProgressDisplay(spec.commandLine().getErr())) {
      return new AdminClient(path).execute(request, display);
    } catch (AdminException e) {
      String message = String.valueOf(e.getMessage());
      throw switch (e.kind()) {
        case FAILED -> new Failure(message, e);
        case USAGE -> Failure.usage(message);
        case CONFLICT -> Failure.conflict(message);
      };
    }
  }

  /** The socket that was named, or else that of the packaged node if this host has one. */
  static Path locate(@Nullable Path named, Path packagedData) {
    if (named == null && !Files.isDirectory(packagedData)) {
      throw Failure.usage("no node is named; give --socket DATA/admin.sock");
    }
    Path given = named == null ? packagedData : named;
    return Files.isDirectory(given) ? given.resolve("admin.sock") : given;
  }

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  static List<String> texts(List<Address> addresses) {
    return addresses.stream().map(Address::toString).toList();
  }
}
