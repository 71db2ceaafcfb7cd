package org.coaresfs.cli.config;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;

/**
 * One line of a config file.
 *
 * @param value absent if the key stands alone
 */
public record Setting(Path file, int line, String key, Optional<String> value) {
  /** The key in lower case, with dashes for underscores, as keys are compared. */
  public String name() {
    return key.toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What the line says, if it can be read as a switch. A key alone turns it on. */
  public Optional<Boolean> asSwitch() {
    return switch (value.orElse("yes").toLowerCase(Locale.ROOT)) {
      case "yes", "true", "on" -> Optional.of(true);
      case "no", "false", "off" -> Optional.of(false);
      default -> Optional.empty();
    };
  }

  public String text() {
    return value
        .filter(text -> !text.isEmpty())
        .orElseThrow(() -> refusal("'" + key + "' has no value; write " + key + " = VALUE"));
  }

  /** A relative path starts at the file's directory, whichever directory the command runs in. */
  public Path path() {
    return file.resolveSibling(text());
  }

  public Failure refusal(String causeAndCure) {
    return refusal(file, line, causeAndCure);
  }

  static Failure refusal(Path file, int line, String causeAndCure) {
    return Failure.usage(file + ", line " + line + ": " + causeAndCure);
  }
}
