package org.coaresfs.cli.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.coaresfs.protocol.security.Credentials;

/** Makes meters whose names begin alike, and that share some labels. Thread-safe. */
record Meters(MeterRegistry registry, String prefix, Tags labels) {
  /** From a call that the cache answers to one that waits for a quorum until it gives up. */
  private static final Duration[] BUCKETS =
      Stream.of(
              100,
              300,
              1_000,
              3_000,
              10_000,
              30_000,
              100_000,
              300_000,
              1_000_000,
              10_000_000,
              60_000_000)
          .map(micros -> Duration.ofNanos(1000L * micros))
          .toArray(Duration[]::new);

  Meters named(String otherPrefix) {
    return new Meters(registry, otherPrefix, labels);
  }

  Timer timer(String name, String help, String operation) {
    return Timer.builder(prefix + name)
        .description(help)
        .tags(labels)
        .tag("operation", operation)
        .serviceLevelObjectives(BUCKETS)
        .register(registry);
  }

  Counter counter(String name, String help, String label, String value) {
    return Counter.builder(prefix + name)
        .description(help)
        .tags(labels)
        .tag(label, value)
        .register(registry);
  }

  /** A count that something else keeps. The source is held weakly. */
  <T> void counter(String name, String help, T source, ToDoubleFunction<T> count) {
    FunctionCounter.builder(prefix + name, source, count)
        .description(help)
        .tags(labels)
        .register(registry);
  }

  void gauge(String name, String help, Supplier<Number> value) {
    Gauge.builder(prefix + name, value).description(help).tags(labels).register(registry);
  }

  /** Gauges that differ in one label, whose values come and go. */
  Rows rows(String name, String help, String label) {
    return new Rows(
        MultiGauge.builder(prefix + name).description(help).tags(labels).register(registry), label);
  }

  void expiry(Optional<Credentials> tls) {
    tls.ifPresent(
        own ->
            gauge(
                "certificate.expiry.timestamp.seconds",
                "When its certificate runs out",
                () -> own.expiry().getEpochSecond()));
  }

  record Rows(MultiGauge gauges, String label) {
    /** Shows 1 or 0 for each of these, and drops the others. */
    void show(Map<String, Boolean> flags) {
      gauges.register(
          flags.entrySet().stream()
              .<MultiGauge.Row<?>>map(
                  flag -> MultiGauge.Row.of(Tags.of(label, flag.getKey()), flag.getValue() ? 1 : 0))
              .toList(),
          true);
    }
  }
}
