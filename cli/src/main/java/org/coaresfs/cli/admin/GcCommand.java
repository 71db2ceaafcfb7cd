package org.coaresfs.cli.admin;

import java.util.Optional;
import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "gc",
    description = "Free the space of deleted and overwritten data now, history included.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class GcCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Option(
      names = "--keep-history",
      description = "Leave history as it is, so that all can still be undone.")
  private boolean keepHistory;

  @Override
  public void run() {
    admin.run(new AdminRequest.Gc(keepHistory ? Optional.of(true) : Optional.empty()));
  }
}
