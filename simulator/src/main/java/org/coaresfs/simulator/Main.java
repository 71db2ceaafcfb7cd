package org.coaresfs.simulator;

import static java.util.Objects.requireNonNull;

import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.scenario.Tally;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command behind {@code simulator/run}. Its workers share only counters and the tally. */
@Command(
    name = "simulator/run",
    description = "Runs the protocol and the file code under seeded random faults.")
public final class Main implements Callable<Integer> {
  private static final int PROGRESS_SEEDS = 1000;

  @Spec private @Nullable CommandSpec spec;

  @Option(
      names = "--seeds",
      paramLabel = "N",
      description = "How many seeds to run (default: 100).")
  private long seeds = 100;

  @Option(names = "--from", paramLabel = "S", description = "The first seed (default: 1).")
  private long from = 1;

  @Option(
      names = "--only",
      paramLabel = "SCENARIO",
      description = "Run only 'registers' or only 'files'.")
  private @Nullable Simulation only;

  @Option(names = "--trace", description = "Print every request, reply, crash and file call.")
  private boolean trace;

  @Option(
      names = "--failures",
      paramLabel = "N",
      description = "Stop after this many failures (default: 1).")
  private int failureLimit = 1;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private final Tally tally = new Tally();
  private final AtomicLong started = new AtomicLong();
  private final Queue<AssertionError> failures = new ConcurrentLinkedQueue<>();

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main()).setCaseInsensitiveEnumValuesAllowed(true);
  }

  @Override
  public Integer call() {
    CommandLine command = requireNonNull(spec).commandLine();
    if (seeds < 1 || failureLimit < 1) {
      throw new ParameterException(command, "--seeds and --failures must be at least 1");
    }
    PrintWriter out = command.getOut();
    long start = System.nanoTime();
    int workers = trace ? 1 : Runtime.getRuntime().availableProcessors();
    Executor threads = task -> new Thread(task, "seeds").start();
    Futures.all(
            Stream.generate(() -> CompletableFuture.runAsync(() -> work(out), threads))
                .limit(workers)
                .toList())
        .join();
    for (AssertionError failure : failures) {
      requireNonNull(failure.getCause()).printStackTrace(command.getErr());
      command.getErr().println(failure.getMessage());
    }
    if (!failures.isEmpty()) {
      command.getErr().println("Replay a seed with: simulator/run --seeds 1 --from SEED --trace");
      return 1;
    }
    tally.counts().forEach((event, count) -> out.printf(Locale.ROOT, "%,14d %s%n", count, event));
    out.printf(
        Locale.ROOT,
        "Seeds %d to %d passed in %.0f s%n",
        from,
        from + seeds - 1,
        (System.nanoTime() - start) / 1e9);
    return 0;
  }

  private void work(PrintWriter out) {
    List<Simulation> chosen = only == null ? List.of(Simulation.values()) : List.of(only);
    Consumer<Cluster> setUp =
        trace ? cluster -> cluster.loop().traceTo(out::println) : cluster -> {};
    for (long index = started.getAndIncrement();
        index < seeds && failures.size() < failureLimit;
        index = started.getAndIncrement()) {
      if (index > 0 && index % PROGRESS_SEEDS == 0) {
        out.println(index + " of " + seeds + " seeds");
      }
      try {
        for (Simulation simulation : chosen) {
          simulation.run(from + index, tally, setUp);
        }
      } catch (AssertionError failure) {
        failures.add(failure);
      }
    }
  }
}
