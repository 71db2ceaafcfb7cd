package org.coaresfs.simulator.network;

import java.time.Duration;
import java.util.List;
import org.coaresfs.simulator.time.Chance;

/**
 * How badly the network behaves. The likelihoods are percentages of messages.
 *
 * @param stragglers delayed by up to {@code longestDelay}, so that they arrive far out of order
 * @param timeouts calls that fail at the caller although the request is still on its way
 */
public record Weather(
    Duration jitter,
    double stragglers,
    Duration longestDelay,
    double losses,
    double duplicates,
    double timeouts) {
  /** Every message arrives once, in order. */
  public static final Weather CALM = new Weather(Duration.ZERO, 0, Duration.ZERO, 0, 0, 0);

  /** Each fault is absent from some runs, since one fault can keep another from mattering. */
  public static Weather random(Chance chance) {
    if (chance.percent(35)) {
      // Only on a fast network do reconfigurations and rounds fit between the other faults.
      return new Weather(Duration.ofMillis(2), 5, Duration.ofMillis(60), 0, 2, 0);
    }
    return new Weather(
        Duration.ofMillis(chance.oneOf(List.of(1, 5, 30))),
        chance.oneOf(List.of(0, 3, 15)),
        Duration.ofMillis(chance.oneOf(List.of(50, 400, 3000))),
        chance.oneOf(List.of(0, 2, 10)),
        chance.oneOf(List.of(0, 2, 10)),
        chance.oneOf(List.of(0, 0, 3)));
  }

  long delayNanos(Chance chance) {
    return 100_000 + chance.upTo(chance.percent(stragglers) ? longestDelay : jitter);
  }
}
