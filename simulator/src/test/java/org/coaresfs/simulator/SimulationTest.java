package org.coaresfs.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.coaresfs.simulator.scenario.Tally;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import picocli.CommandLine;

class SimulationTest {
  private static final int SEEDS = 300;

  @Test
  void registersKeepTheirPromisesThroughEveryKindOfFault() {
    assertThat(run(Simulation.REGISTERS))
        .containsKeys(
            "strict chg",
            "strict unchg",
            "strict commits submitted again",
            "coverable chg",
            "coverable unchg",
            "blocks read",
            "client crashes",
            "node crashes",
            "partitions",
            "reconfigurations under faults",
            "reconfigurations that lost to another");
  }

  @Test
  void filesKeepTheirPromisesUnderCollectionRepairAndReconfiguration() {
    Map<String, Long> counts = run(Simulation.FILES);
    for (String event :
        List.of(
            "file commits acknowledged",
            "ranges copied",
            "files replaced",
            "files deleted",
            "snapshots taken",
            "snapshots deleted",
            "cuts lost",
            "snapshots that share pages",
            "earlier versions checked",
            "removed files checked",
            "restores begun",
            "inodes reclaimed",
            "commands that reached the log again",
            "fragments swept under faults",
            "rounds of collection abandoned",
            "sessions ended before their time",
            "file calls that found no space",
            "reconfigurations under faults")) {
      assertThat(counts.get(event)).as(event).isPositive();
    }
  }

  private static Map<String, Long> run(Simulation simulation) {
    Tally tally = new Tally();
    LongStream.rangeClosed(1, SEEDS)
        .parallel()
        .forEach(seed -> simulation.run(seed, tally, cluster -> {}));
    return tally.counts();
  }

  @ParameterizedTest
  @EnumSource
  void aSeedReplaysMessageForMessage(Simulation simulation) {
    Set<List<String>> distinct = new HashSet<>();
    for (long seed = 1; seed <= 15; seed++) {
      List<String> first = trace(simulation, seed);
      assertThat(trace(simulation, seed)).as("seed %d", seed).isEqualTo(first);
      distinct.add(first);
    }
    assertThat(distinct).hasSize(15);
  }

  private static List<String> trace(Simulation simulation, long seed) {
    List<String> lines = new ArrayList<>();
    simulation.run(seed, new Tally(), cluster -> cluster.loop().traceTo(lines::add));
    return lines;
  }

  /** Identity hashes and the order of {@code Set.of} differ only between processes. */
  @Test
  void aSeedReplaysInAnotherProcess() throws IOException, InterruptedException {
    List<String> expected = new ArrayList<>();
    for (long seed = 1; seed <= 10; seed++) {
      for (Simulation simulation : Simulation.values()) {
        expected.addAll(trace(simulation, seed));
      }
    }
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process other =
        new ProcessBuilder(
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "--seeds",
                "10",
                "--trace")
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();

    List<String> printed = other.inputReader(UTF_8).lines().toList();

    assertThat(other.waitFor()).isZero();
    assertThat(printed.subList(0, expected.size())).isEqualTo(expected);
  }

  @Test
  void theCommandReportsTheSeedsThatPassedAndRefusesAnEmptyRange() {
    StringWriter output = new StringWriter();
    CommandLine command =
        Main.commandLine().setOut(new PrintWriter(output)).setErr(new PrintWriter(output));

    assertThat(command.execute("--seeds", "2", "--from", "7")).isZero();
    assertThat(output.toString()).contains("Seeds 7 to 8 passed");
    assertThat(command.execute("--seeds", "0")).isEqualTo(2);
  }
}
