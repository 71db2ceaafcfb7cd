package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "snapshot",
    description = "Take, list and delete snapshots. Mounts show them in .coaresfs/snapshots.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      SnapshotCommand.Create.class,
      SnapshotCommand.Listing.class,
      SnapshotCommand.Delete.class
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SnapshotCommand {
  @ParentCommand private AdminCommand admin;

  @Command(name = "create", description = "Keep the whole volume as it is at this moment.")
  static final class Create implements Runnable {
    @ParentCommand private SnapshotCommand snapshot;

    @Parameters(paramLabel = "NAME", description = "The name of its directory.")
    private String name;

    @Override
    public void run() {
      snapshot.admin.run(new AdminRequest.CreateSnapshot(name));
    }
  }

  @Command(name = "list", description = "Show the snapshots, oldest first.")
  static final class Listing implements Runnable {
    @ParentCommand private SnapshotCommand snapshot;

    @Option(names = "--json", description = "Print one line of JSON.")
    private boolean json;

    @Override
    public void run() {
      AdminRequest request = new AdminRequest.ListSnapshots(json);
      if (json) {
        snapshot.admin.send(request).lines().forEach(snapshot.admin.out()::println);
      } else {
        snapshot.admin.run(request);
      }
    }
  }

  @Command(name = "delete", description = "Delete a snapshot for good.")
  static final class Delete implements Runnable {
    @ParentCommand private SnapshotCommand snapshot;

    @Parameters(paramLabel = "NAME", description = "The snapshot.")
    private String name;

    @Override
    public void run() {
      snapshot.admin.run(new AdminRequest.DeleteSnapshot(name));
    }
  }
}
