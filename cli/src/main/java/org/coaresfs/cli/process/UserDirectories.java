package org.coaresfs.cli.process;

import java.nio.file.Path;

/** Where a user's files go when no option says, after the XDG base directory convention. */
public final class UserDirectories {
  private UserDirectories() {}

  public static Path data() {
    return base("XDG_DATA_HOME", ".local/share");
  }

  public static Path state() {
    return base("XDG_STATE_HOME", ".local/state");
  }

  private static Path base(String variable, String underHome) {
    String chosen = System.getenv(variable);
    if (chosen != null && chosen.startsWith("/")) {
      return Path.of(chosen, "coaresfs");
    }
    String home = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    if (home == null || !home.startsWith("/")) {
      throw new Failure("you have no home directory; set HOME or " + variable);
    }
    return Path.of(home, underHome, "coaresfs");
  }
}
