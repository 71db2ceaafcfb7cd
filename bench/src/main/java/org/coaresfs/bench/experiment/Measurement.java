package org.coaresfs.bench.experiment;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * What came of a setup.
 *
 * @param figures empty unless the status is {@code MEASURED}
 * @param reason why there are no figures
 */
public record Measurement(Status status, Map<Metric, Double> figures, String reason) {
  /** Whether there are figures. */
  public enum Status {
    MEASURED,
    SKIPPED,
    FAILED
  }

  static Measurement meanOf(List<Map<Metric, Double>> samples) {
    Map<Metric, Double> means = new EnumMap<>(Metric.class);
    for (Map<Metric, Double> sample : samples) {
      sample.forEach((metric, value) -> means.merge(metric, value / samples.size(), Double::sum));
    }
    return new Measurement(Status.MEASURED, means, "");
  }

  static Measurement none(Status status, String reason) {
    return new Measurement(status, Map.of(), reason);
  }
}
