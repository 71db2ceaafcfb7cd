package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParentCommand;

@Command(name = "repair", description = "Bring every member up to date and to full redundancy now.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class RepairCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Override
  public void run() {
    admin.run(new AdminRequest.Repair());
  }
}
