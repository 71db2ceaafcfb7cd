package org.coaresfs.bench;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.coaresfs.bench.experiment.Measurement;
import org.coaresfs.bench.experiment.Metric;
import org.coaresfs.bench.experiment.Scenario;

/** One line for each point: what is running, and then what came of it. One thread owns it. */
final class Progress {
  private final PrintWriter out;
  private final int total;
  private final long startNanos = System.nanoTime();
  private int begun;

  Progress(PrintWriter out, int total) {
    this.out = out;
    this.total = total;
  }

  void begin(Scenario scenario, Scenario.Point point) {
    Duration elapsed = Duration.ofNanos(System.nanoTime() - startNanos);
    out.printf(
        Locale.ROOT,
        "[%d/%d %d:%02d] %s %s %s: ",
        ++begun,
        total,
        elapsed.toMinutes(),
        elapsed.toSecondsPart(),
        scenario.name(),
        scenario.axis().show(point.x()),
        point.setup().algorithm());
    out.flush();
  }

  void end(Measurement measurement) {
    Map<Metric, Double> figures = measurement.figures();
    if (measurement.status() == Measurement.Status.MEASURED) {
      out.printf(
          Locale.ROOT,
          "update %.1f ms, read %.1f ms, %.0f%% prevailed%n",
          figures.get(Metric.UPDATE_MS),
          figures.get(Metric.READ_MS),
          figures.get(Metric.PREVAILED_PERCENT));
    } else {
      out.println(
          measurement.status().name().toLowerCase(Locale.ROOT) + ": " + measurement.reason());
    }
    out.flush();
  }
}
