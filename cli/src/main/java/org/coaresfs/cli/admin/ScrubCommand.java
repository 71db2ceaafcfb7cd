package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(name = "scrub", description = "Verify every stored block, and mend the damaged ones.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ScrubCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Override
  public void run() {
    admin.run(new AdminRequest.Scrub());
  }
}
