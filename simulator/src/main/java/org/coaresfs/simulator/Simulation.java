package org.coaresfs.simulator;

import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.scenario.FileScenario;
import org.coaresfs.simulator.scenario.RegisterScenario;
import org.coaresfs.simulator.scenario.Tally;
import org.coaresfs.simulator.time.EventLoop;

/** What one seed stands for: a run of each scenario. */
public enum Simulation {
  REGISTERS((cluster, tally) -> new RegisterScenario(cluster, tally).run()),
  FILES((cluster, tally) -> new FileScenario(cluster, tally).run());

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
  private final BiConsumer<Cluster, Tally> scenario;

  Simulation(BiConsumer<Cluster, Tally> scenario) {
    this.scenario = scenario;
  }

  /**
   * Runs the seed, and throws an error that names it if a promise is broken.
   *
   * @param setUp may trace the cluster, or tamper with it, before the scenario begins
   */
  public void run(long seed, Tally tally, Consumer<Cluster> setUp) {
    try (Cluster cluster = Cluster.random(new EventLoop(seed))) {
      setUp.accept(cluster);
      scenario.accept(cluster, tally);
    } catch (RuntimeException | AssertionError e) {
      Throwable cause = Futures.cause(e);
      throw new AssertionError(
          "seed %d failed in the %s scenario: %s"
              .formatted(seed, name().toLowerCase(Locale.ROOT), cause),
          cause);
    }
  }
}
