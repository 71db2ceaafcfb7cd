package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coaresfs.cli.harness.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UsageTest {
  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "up",
        "node",
        "admin",
        "admin init",
        "admin status",
        "admin set",
        "admin settings",
        "admin reconfigure",
        "admin gc"
      })
  void everyCommandExplainsItself(String command) {
    assertThat(run(command + " --help").succeeded()).startsWith("Usage: coaresfs " + command);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                                    | Missing required subcommand | coaresfs --help
          admn                                                  | 'admn'                      | try admin
          admin --socket DIR/s set                              | KEY=VALUE                   | --help
          admin --socket DIR/s status --jsn                     | '--jsn'                     | try --json
          admin --socket DIR/s init --nodes local:host --scheme replica:1 | not an address     | HOST:PORT
          admin --socket DIR/s reconfigure --scheme raid5       | not a scheme                | replica:N
          node --data DIR/d                                     | --listen                    | coaresfs node --help
          node --data DIR/d --listen :: --advertise 0.0.0.0     | --advertise                 | name or address
          node --data= --listen 127.0.0.1:7000                  | the path is empty           | coaresfs node --help
          node --data DIR/d --listen 127.0.0.1:65535            | out of range                | 1 to 65534
          up DIR/m --data DIR/d --scheme ec:1+0                 | impossible                  | at least 2 data
          up DIR/m --data DIR/d --scheme ec:3+2 --nodes 3       | needs 5 nodes               | --nodes 5
          up DIR/m --data DIR/d --nodes 0                       | --nodes                     | 1 to
          up DIR/m --data DIR/m/d                               | inside                      | --data
          """)
  void misuseGetsOneLineWithCauseAndCureAndChangesNothing(String words, String cause, String cure) {
    run(words).refused(2, cause, cure);
    assertThat(directory).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          node --config FILE                       | lisen = a       | line 2: unknown key 'lisen'
          node --config FILE --data DIR/d          | listen = a:0    | line 2: Invalid value
          mount a DIR --config FILE                | alow_other = no | line 2: mount option 'alow_other=no': unknown
          mount a DIR -o ro,config=FILE            | timeout = soon  | line 2: mount option 'timeout=soon'
          mount a DIR -o config=FILE,timeout=never | timeout = soon  | coaresfs: mount option 'timeout=never'
          mount a DIR -o config=FILE               | ro = 2          | line 2: 'ro' is a switch
          up DIR/m --data DIR/d --config FILE      | nodes = 0       | --nodes
          """)
  void aConfigFileReachesEveryCommand(String words, String line, String cause, @TempDir Path etc)
      throws IOException {
    Path file = Files.writeString(etc.resolve("conf"), "# first\n" + line);
    run(words.replace("FILE", file.toString())).refused(2, cause);
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void anArgumentCannotBreakTheErrorLine() {
    run("admin --socket DIR/a\nb\u001b status").refused(1, "a\\nb\\u001b", "start the node");
  }

  private Result run(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words =
        line.isEmpty() ? new String[0] : line.replace("DIR", directory.toString()).split(" ");
    int code = Main.run(new PrintWriter(out, true), new PrintWriter(err, true), words);
    return new Result(line, code, out.toString(), err.toString());
  }
}
