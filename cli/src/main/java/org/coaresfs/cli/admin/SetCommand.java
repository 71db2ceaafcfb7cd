package org.coaresfs.cli.admin;

import java.util.List;
import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(name = "set", description = "Change settings of the whole volume.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SetCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Parameters(
      arity = "1..*",
      paramLabel = "KEY=VALUE",
      description = {
        "history=24h: how long saves and removals can be undone, or off.",
        "snapshots=hourly:24,daily:7: which to take and how many to keep, or off."
      })
  private List<String> settings;

  @Override
  public void run() {
    admin.run(new AdminRequest.Set(settings));
  }
}
