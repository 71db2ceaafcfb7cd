package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(name = "gc", description = "Free the space of deleted and overwritten data now.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class GcCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Override
  public void run() {
    admin.run(new AdminRequest.Gc());
  }
}
