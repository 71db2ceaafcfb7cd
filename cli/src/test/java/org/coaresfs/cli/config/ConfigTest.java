package org.coaresfs.cli.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.values.Converters;
import org.coaresfs.cli.values.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

class ConfigTest {
  private static final String MARK = Character.toString(0xFEFF);

  @TempDir Path directory;

  @Command(name = "sample", mixinStandardHelpOptions = true)
  static final class Sample {
    @Option(names = "--data")
    Path data;

    @Option(names = "--max-size")
    Size size;

    @Option(names = "--pause")
    Duration pause = Duration.ofSeconds(1);

    @Option(names = "--quick")
    boolean quick;

    @Option(names = "--label")
    String label;

    @Mixin ConfigOption config;
  }

  static Stream<byte[]> savedInManyWays() {
    String clean = "label = é#1 x\nmax-size = 512M\npause = 30s\nquick\n";
    return Stream.of(
        clean.getBytes(UTF_8),
        clean.strip().getBytes(UTF_8),
        (MARK + clean).getBytes(UTF_8),
        (MARK + clean.replace("\n", "\r\n")).getBytes(UTF_16LE),
        (MARK + clean).getBytes(UTF_16BE),
        clean.replace("\n", "\r").getBytes(UTF_8),
        clean
            .replace("\n", " \t\n\n  ")
            .replace(" = ", "=" + Character.toString(0xA0))
            .getBytes(UTF_8),
        clean.replace("\n", "  # why\n# more\n").getBytes(UTF_8),
        "label = \"é#1 x\" # why\nMAX_SIZE='512 MiB'\npause = “30s”\nquick = Yes".getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedInManyWays")
  void everyWayOfSavingReadsTheSame(byte[] content) throws IOException {
    Sample read = configured(content);

    assertThat(read.label).isEqualTo("é#1 x");
    assertThat(read.size).isEqualTo(new Size(512 << 20));
    assertThat(read.pause).hasSeconds(30);
    assertThat(read.quick).isTrue();
  }

  @Test
  void flagsWinAndPathsStartAtTheFile() throws IOException {
    Sample read =
        configured(
            "pause = 30s\nquick = yes\ndata = d".getBytes(UTF_8), "--pause=1s", "--quick=false");

    assertThat(read.pause).hasSeconds(1);
    assertThat(read.quick).isFalse();
    assertThat(read.data).isEqualTo(directory.resolve("d"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          dta = /x        | unknown key 'dta'
          max-size = lots | 'lots' is not a size
          quick = maybe   | yes or no
          data            | has no value
          data = # none   | has no value
          data = "/x      | quotes
          data /x         | KEY = VALUE
          Pause = 2s      | on line 2 too
          config = other  | command line only
          help            | command line only
          label = é       | UTF-8
          """)
  void aBadLineIsNamed(String line, String cause) {
    byte[] content = ("# café, in Latin-1\r\npause = 1s\r\n" + line).getBytes(ISO_8859_1);
    assertThatThrownBy(() -> configured(content))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("sample.conf, line 3: ", cause, "; ");
  }

  @Test
  void utf16WithoutAMarkIsNotGuessedAt() {
    assertThatThrownBy(() -> configured("quick\n".getBytes(UTF_16LE)))
        .hasMessageContaining("save it as UTF-8");
  }

  private Sample configured(byte[] content, String... flags) throws IOException {
    Path file = Files.write(directory.resolve("sample.conf"), content);
    Sample sample = new Sample();
    CommandLine line = new CommandLine(sample);
    Converters.register(line);
    line.parseArgs(
        Stream.concat(Stream.of("--config=" + file), Stream.of(flags)).toArray(String[]::new));
    sample.config.apply();
    return sample;
  }
}
