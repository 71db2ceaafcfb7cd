package org.coaresfs.cli.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.values.Converters;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * The {@code --config} option, as a mixin. Every long option of the command is a key of the file.
 * The file is read after the command line, so an option that may come from it cannot be declared as
 * required.
 */
public final class ConfigOption {
  private static final String NAME = "--config";

  @Option(
      names = NAME,
      paramLabel = "FILE",
      description = "Lines of KEY = VALUE, where a key is an option's name. Flags win.")
  private @Nullable Path file;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec mixee;

  /** Names the file in another way than by the flag. */
  public void choose(String path) {
    if (file != null || path.isEmpty()) {
      throw Failure.usage("config= takes the one config file; name exactly one");
    }
    file = Converters.path(path);
  }

  /** Sets the options that the command line has left out, and refuses any other key. */
  public void apply() throws IOException {
    apply(
        setting -> {
          throw setting.refusal(
              "unknown key '" + setting.key() + "'; see " + command().qualifiedName() + " --help");
        });
  }

  /** Sets the options that the command line has left out, and hands on the other keys. */
  public void apply(Consumer<Setting> others) throws IOException {
    if (file == null) {
      return;
    }
    for (Setting setting : ConfigFile.read(file)) {
      OptionSpec option = command().optionsMap().get("--" + setting.name());
      if (option == null) {
        others.accept(setting);
      } else if (option.usageHelp() || option.versionHelp() || option.longestName().equals(NAME)) {
        throw setting.refusal("'" + setting.key() + "' is for the command line only; remove it");
      } else if (!command().commandLine().getParseResult().hasMatchedOption(option)) {
        set(option, setting);
      }
    }
  }

  /** The copy of the option is bound to the same field, so parsing it alone sets just that. */
  private static void set(OptionSpec option, Setting setting) {
    CommandLine alone = new CommandLine(CommandSpec.create().addOption(option.toBuilder().build()));
    Converters.register(alone);
    try {
      alone.parseArgs(option.longestName() + "=" + text(option, setting));
    } catch (ParameterException e) {
      throw setting.refusal(String.valueOf(e.getMessage()));
    }
  }

  private static String text(OptionSpec option, Setting setting) {
    if (option.typeInfo().isBoolean()) {
      return setting
          .asSwitch()
          .orElseThrow(
              () -> setting.refusal("'" + setting.key() + "' is a switch; write yes or no"))
          .toString();
    }
    return option.type() == Path.class ? setting.path().toString() : setting.text();
  }

  /** The mixee may itself be a mixin, which knows only its own options. */
  private CommandSpec command() {
    return requireNonNull(mixee).commandLine().getCommandSpec();
  }
}
