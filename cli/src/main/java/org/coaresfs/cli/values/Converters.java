package org.coaresfs.cli.values;

import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.coaresfs.cli.process.Daemon;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Scheme;
import picocli.CommandLine;
import picocli.CommandLine.TypeConversionException;

/** The types that an option or a parameter of any command may have. */
public final class Converters {
  private Converters() {}

  public static void register(CommandLine line) {
    register(line, Size.class, Size::parse);
    register(line, Duration.class, Durations::parse);
    register(line, Address.class, Address::parse);
    register(line, Scheme.class, Scheme::parse);
    register(line, Path.class, Converters::path);
  }

  /** A path as typed, also in a daemon, which has left the directory that it was typed in. */
  public static Path path(String text) {
    // An unset shell variable must not come to mean the working directory.
    if (text.isEmpty()) {
      throw new IllegalArgumentException("the path is empty");
    }
    return Daemon.resolve(text);
  }

  private static <T> void register(CommandLine line, Class<T> type, Function<String, T> parser) {
    line.registerConverter(
        type,
        text -> {
          try {
            return parser.apply(text);
          } catch (IllegalArgumentException e) {
            throw new TypeConversionException(e.getMessage());
          }
        });
  }
}
