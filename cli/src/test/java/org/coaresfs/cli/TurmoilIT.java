package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * All kinds of I/O on two mounts at once, under freezes and collections: src/test/python/turmoil.
 */
class TurmoilIT {
  private static final long SEED = Long.getLong("turmoil.seed", 1);
  private static final long SECONDS = Long.getLong("turmoil.seconds", 30);

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void everyCallEndsAndNothingAcknowledgedIsMissing() {
    try (Cluster cluster = Cluster.of(3, "replica:3")) {
      Sandbox sandbox = cluster.sandbox();
      List<Object> words = new ArrayList<>();
      Stream.of("a", "b", "witness").map(cluster::mount).forEach(words::add);
      words.addAll(
          List.of("--pids", cluster.mountProcess("a").pid(), cluster.mountProcess("b").pid()));
      words.addAll(List.of("--seed", SEED, "--seconds", SECONDS, "--"));
      words.addAll(cluster.adminCommand(0, "gc"));

      Duration limit = Running.PATIENCE.multipliedBy(3).plusSeconds(SECONDS);
      String summary = start(sandbox, words).finish(limit).succeeded();

      System.out.println("Turmoil: " + summary);
      assertThat(summary).contains("collections", "lost sessions", "nothing is missing");
    }
  }

  @Test
  void aCallThatDoesNotEndAndBytesThatAreMissingAreFoundOut() {
    try (Sandbox sandbox = new Sandbox()) {
      Path hanging = sandbox.directory("hanging");
      sandbox.run("mkfifo", hanging.resolve("cells").toString()).succeeded();
      Path zeros = sandbox.directory("zeros");
      sandbox.run("truncate", "--size=768K", zeros.resolve("cells").toString()).succeeded();

      assertThat(withWitness(sandbox, hanging).err()).contains("has not ended in 5 s");
      assertThat(withWitness(sandbox, zeros).err()).contains("should be version");
    }
  }

  private static Result withWitness(Sandbox sandbox, Path witness) {
    Path local = sandbox.directory("beside-" + witness.getFileName());
    Result result =
        start(sandbox, List.of(local, local, witness, "--seconds=0", "--patience=5")).finish();
    assertThat(result.exitCode()).isOne();
    return result;
  }

  private static Running start(Sandbox sandbox, List<?> arguments) {
    Stream<String> python =
        Stream.of("env", "PYTHONPATH=src/test/python", "/usr/bin/python3", "-B", "-m", "turmoil");
    return sandbox.start(
        "turmoil", Stream.concat(python, arguments.stream().map(String::valueOf)).toList());
  }
}
