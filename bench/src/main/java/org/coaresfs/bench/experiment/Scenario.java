package org.coaresfs.bench.experiment;

import java.util.List;
import java.util.Map;

/**
 * One figure: some algorithms, each measured at several values of one parameter.
 *
 * @param plotted the metrics that get a panel; the CSV has them all
 */
public record Scenario(
    String name,
    Setup base,
    Parameter axis,
    List<Integer> values,
    List<Algorithm> algorithms,
    List<Metric> plotted) {

  /** One algorithm at one value of the axis. */
  public record Point(int x, Setup setup) {}

  /**
   * The scenario with a user's choices.
   *
   * @param chosen a list replaces the axis; another parameter takes it only if it has one value
   * @param only the algorithms to keep, or empty for all
   */
  public Scenario adjusted(Map<Parameter, List<Integer>> chosen, List<Algorithm> only) {
    Setup setup = base;
    for (Map.Entry<Parameter, List<Integer>> choice : chosen.entrySet()) {
      if (choice.getValue().size() == 1) {
        setup = setup.with(choice.getKey(), choice.getValue().get(0));
      }
    }
    return new Scenario(
        name,
        setup,
        axis,
        chosen.getOrDefault(axis, values),
        algorithms.stream().filter(each -> only.isEmpty() || only.contains(each)).toList(),
        plotted);
  }

  /** Throws {@link IllegalArgumentException} if the parameters do not go together. */
  public List<Point> points() {
    return values.stream()
        .flatMap(
            x ->
                algorithms.stream()
                    .map(each -> new Point(x, base.with(each).with(axis, x).effective())))
        .toList();
  }
}
