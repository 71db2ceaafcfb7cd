package org.coaresfs.cli.harness;

import java.nio.file.Path;
import java.util.Objects;

/**
 * The packaged product, copied once a test run to where every user can read it and no build changes
 * it. The class lock guards the copy.
 */
public final class Installation {
  private static Path launcher;

  private Installation() {}

  /** The path of {@code bin/coaresfs}. */
  public static synchronized String launcher() {
    if (launcher == null) {
      String dist =
          Objects.requireNonNull(
              System.getProperty("coaresfs.dist"),
              "end-to-end tests run in mvn verify, not mvn test");
      // Never closed here: it goes when the JVM does.
      Sandbox home = new Sandbox();
      Path copy = home.path("installed here");
      home.run("cp", "-R", dist, copy.toString()).succeeded();
      home.run("chmod", "-R", "a+rX", copy.toString()).succeeded();
      home.run(copy.resolve("bin/coaresfs").toString(), "rehearse").succeeded();
      launcher = copy.resolve("bin/coaresfs");
    }
    return launcher.toString();
  }
}
