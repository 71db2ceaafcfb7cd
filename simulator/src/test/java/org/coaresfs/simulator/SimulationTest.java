package org.coaresfs.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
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
            "files deleted",
            "fragments swept under faults",
            "rounds of collection abandoned",
            "leases that ran out",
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
