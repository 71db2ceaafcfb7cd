package org.coaresfs.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.bench.experiment.Laboratory;
import org.coaresfs.bench.experiment.Measurement;
import org.coaresfs.bench.experiment.Parameter;
import org.coaresfs.bench.experiment.Scenario;
import org.coaresfs.bench.experiment.Scenarios;
import org.coaresfs.bench.report.Figure;
import org.coaresfs.bench.report.Result;
import org.coaresfs.bench.report.ResultTable;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.values.Converters;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code bench/paper} runs. */
@Command(
    name = "bench/paper",
    description =
        "Runs the paper's experiments on a throw-away local cluster, and writes a CSV file and a plot for each.",
    footer =
        "%nA list of values replaces the axis of the scenarios that vary that parameter. A single value also applies to all the others.",
    sortOptions = false,
    abbreviateSynopsis = true)
@SuppressWarnings("NullAway.Init") // Picocli sets the required option.
public final class PaperCommand implements Callable<Integer> {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "For the results, and meanwhile for the nodes' data.")
  private Path directory;

  @Option(
      names = "--quick",
      description = "Fewer points, smaller files and shorter pauses: minutes rather than hours.")
  private boolean quick;

  @Option(
      names = "--scenario",
      split = ",",
      paramLabel = "NAME",
      completionCandidates = ScenarioNames.class,
      description = "Only these of: ${COMPLETION-CANDIDATES}.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = "--algorithm",
      split = ",",
      paramLabel = "NAME",
      completionCandidates = AlgorithmNames.class,
      description = "Only these of: ${COMPLETION-CANDIDATES}.")
  private List<String> algorithms = new ArrayList<>();

  @Mixin private ParameterOptions parameters;

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "Runs to average for each point (default 1; the paper has 5).")
  private int samples = 1;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "For the text, the edits and the pauses (default 1).")
  private long seed = 1;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this.")
  @SuppressWarnings("UnusedVariable") // Picocli acts on it.
  private boolean help;

  private final PrintWriter out;

  private PaperCommand(PrintWriter out) {
    this.out = out;
  }

  public static void main(String[] args) {
    Thread.setDefaultUncaughtExceptionHandler(Errors::logUncaught);
    StopSignal.watch().thenRun(Thread.currentThread()::interrupt);
    StopSignal.exit(
        run(
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8),
            args));
  }

  static int run(PrintWriter out, PrintWriter err, String... args) {
    CommandLine line = new CommandLine(new PaperCommand(out));
    Converters.register(line);
    Errors.register(line);
    return line.setExpandAtFiles(false).setOut(out).setErr(err).execute(args);
  }

  @Override
  public Integer call() throws IOException {
    List<Scenario> plan;
    try {
      plan = plan();
    } catch (IllegalArgumentException e) {
      throw Failure.usage(String.valueOf(e.getMessage()));
    }
    Files.createDirectories(directory);
    Progress progress =
        new Progress(out, plan.stream().mapToInt(each -> each.points().size()).sum());
    List<Result> results = new ArrayList<>();
    try (Laboratory laboratory = new Laboratory(directory, samples, seed)) {
      for (Scenario scenario : plan) {
        results.addAll(measure(scenario, laboratory, progress));
      }
    }
    long failed =
        results.stream()
            .filter(each -> each.measurement().status() == Measurement.Status.FAILED)
            .count();
    if (failed > 0) {
      throw new Failure(
          failed + " of the points failed; the CSV files in " + directory + " say why");
    }
    out.println("The CSV files and plots are in " + directory);
    return 0;
  }

  private List<Scenario> plan() {
    if (samples < 1) {
      throw new IllegalArgumentException("--samples must be at least 1");
    }
    for (String name : names) {
      if (!ScenarioNames.all().contains(name)) {
        throw new IllegalArgumentException(
            "'" + name + "' is no scenario; choose from " + ScenarioNames.all());
      }
    }
    Map<Parameter, List<Integer>> chosen = parameters.chosen();
    List<Algorithm> only = algorithms.stream().map(Algorithm::parse).toList();
    List<Scenario> plan =
        Scenarios.all(quick).stream()
            .filter(each -> names.isEmpty() || names.contains(each.name()))
            .map(each -> each.adjusted(chosen, only))
            .filter(each -> !each.points().isEmpty())
            .toList();
    if (plan.isEmpty()) {
      throw new IllegalArgumentException(
          "those scenarios run none of those algorithms; choose others");
    }
    chosen.forEach(
        (parameter, values) -> {
          if (values.size() > 1 && plan.stream().noneMatch(each -> each.axis() == parameter)) {
            throw new IllegalArgumentException(
                "no chosen scenario varies the " + parameter.title() + "; give one value");
          }
        });
    return plan;
  }

  private List<Result> measure(Scenario scenario, Laboratory laboratory, Progress progress)
      throws IOException {
    List<Result> results = new ArrayList<>();
    try (ResultTable table = new ResultTable(directory.resolve(scenario.name() + ".csv"))) {
      for (Scenario.Point point : scenario.points()) {
        progress.begin(scenario, point);
        Result result = new Result(point, laboratory.measure(point.setup()));
        progress.end(result.measurement());
        table.add(result);
        results.add(result);
      }
    }
    Figure.write(scenario, results, directory.resolve(scenario.name() + ".png"));
    return results;
  }

  /** For the help text. */
  static final class ScenarioNames implements Iterable<String> {
    static List<String> all() {
      return Scenarios.all(false).stream().map(Scenario::name).toList();
    }

    @Override
    public Iterator<String> iterator() {
      return all().iterator();
    }
  }

  /** For the help text. */
  static final class AlgorithmNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return List.of(Algorithm.values()).stream().map(Algorithm::toString).iterator();
    }
  }
}
