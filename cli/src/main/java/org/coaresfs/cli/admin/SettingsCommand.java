package org.coaresfs.cli.admin;

import org.coaresfs.node.admin.AdminRequest;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(name = "settings", description = "Show the settings of the volume.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SettingsCommand implements Runnable {
  @ParentCommand private AdminCommand admin;

  @Option(names = "--json", description = "Print one line of JSON.")
  private boolean json;

  @Override
  public void run() {
    admin.run(new AdminRequest.Settings(json));
  }
}
