package org.coaresfs.cli.monitor;

import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.security.Credentials;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options {@code --metrics} and {@code --insecure}, as a mixin of the commands that mount. */
public final class MetricsOptions {
  private static final String WORD = "metrics=";

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      converter = Endpoint.Converter.class,
      description = Endpoint.HELP)
  private @Nullable Endpoint flag;

  @Option(names = "--insecure", description = "Allow metrics beyond loopback without TLS.")
  private boolean insecure;

  /** Kept apart from the flags, which a config file may set later. */
  private @Nullable Endpoint fromWord;

  private boolean insecureByWord;

  /** Takes a word of {@code -o} if it is one of these options, as fstab has no flags. */
  public boolean take(String word) {
    if (word.equals("insecure")) {
      insecureByWord = true;
      return true;
    } else if (!word.startsWith(WORD)) {
      return false;
    }
    try {
      fromWord = Endpoint.parse(word.substring(WORD.length()));
      return true;
    } catch (IllegalArgumentException e) {
      throw Failure.usage("mount option '" + word + "': " + e.getMessage());
    }
  }

  /** Refuses a port that cannot be had, before anything is created. */
  public void check() {
    Optional.ofNullable(endpoint()).ifPresent(Endpoint::requireFree);
  }

  public Monitor open(Optional<Credentials> tls) {
    return Monitor.open(endpoint(), tls, insecure || insecureByWord);
  }

  private @Nullable Endpoint endpoint() {
    return fromWord != null ? fromWord : flag;
  }
}
