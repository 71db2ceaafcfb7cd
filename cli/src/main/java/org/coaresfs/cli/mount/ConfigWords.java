package org.coaresfs.cli.mount;

import java.util.List;
import java.util.Optional;
import org.coaresfs.cli.config.Setting;
import org.coaresfs.cli.process.Failure;

/** Turns a line of a config file into a word for {@code -o}. Which words exist is up to Choices. */
final class ConfigWords {
  private ConfigWords() {}

  /** Empty if the line turns a switch off, or one of the given words overrides it. */
  static Optional<String> of(Setting setting, List<String> given) {
    String key = setting.name().replace('-', '_');
    if (given.stream().anyMatch(word -> word.strip().startsWith(key + "="))) {
      return Optional.empty();
    }
    if (isSwitch(key)) {
      boolean on =
          setting
              .asSwitch()
              .orElseThrow(() -> setting.refusal("'" + key + "' is a switch; write yes or no"));
      return on ? Optional.of(key) : Optional.empty();
    }
    String word =
        key.equals("tls")
            ? key + "=" + setting.path()
            : key + setting.value().map(value -> "=" + value).orElse("");
    try {
      Choices.parse(List.of(word));
    } catch (Failure e) {
      throw setting.refusal(String.valueOf(e.getMessage()));
    }
    return Optional.of(word);
  }

  private static boolean isSwitch(String key) {
    try {
      Choices.parse(List.of(key));
      return true;
    } catch (Failure needsAValue) {
      return false;
    }
  }
}
