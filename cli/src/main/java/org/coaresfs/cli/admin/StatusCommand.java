package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "status", description = "Show the members, and whether the data is safe.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class StatusCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Option(names = "--json", description = "Print one line of JSON.")
  private boolean json;

  @Override
  public void run() {
    if (json) {
      admin.out().println(admin.send(new AdminRequest.Status()).status().orElseThrow().toJson());
    } else {
      admin.run(new AdminRequest.Status());
    }
  }
}
