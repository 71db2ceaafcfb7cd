package org.coaresfs.cli.embedded;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import org.coaresfs.cli.certs.Authority;
import org.coaresfs.protocol.security.Role;

/**
 * An embedded volume's authority, and what it issued. TLS keeps other local users off its ports.
 */
record Certificates(Path directory) {
  private static final Duration LIFE = Duration.ofDays(36_500);

  /** Makes them all, unless they exist. They get their name only when they are complete. */
  static Certificates in(Home home) throws IOException {
    Certificates kept = new Certificates(home.root().resolve("certs"));
    if (Files.notExists(kept.directory())) {
      Certificates fresh = new Certificates(home.root().resolve("certs.new"));
      Trees.delete(fresh.directory());
      Authority authority = Authority.create(fresh.directory(), Clock.systemUTC());
      authority.issue(Role.NODE, "node", LIFE, fresh.node());
      authority.issue(Role.CLIENT, "client", LIFE, fresh.client());
      home.rename("certs.new", "certs");
    }
    return kept;
  }

  Path node() {
    return directory.resolve("node");
  }

  Path client() {
    return directory.resolve("client");
  }
}
