package org.coaresfs.bench.experiment;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coaresfs.bench.cluster.LocalCluster;
import org.coaresfs.bench.experiment.Measurement.Status;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.values.Size;
import org.jspecify.annotations.Nullable;

/**
 * Measures setups one after another, on a cluster that it keeps between them. One thread owns it.
 */
public final class Laboratory implements Closeable {
  /** What the collector needs free to work without stalling the nodes. */
  private static final double USABLE_HEAP_SHARE = 0.6;

  private final Path directory;
  private final int samples;
  private final long seed;
  private final Map<Setup, Measurement> measured = new HashMap<>();
  private final Set<Algorithm> warm = EnumSet.noneOf(Algorithm.class);
  private @Nullable LocalCluster cluster;

  /** The cluster's data lives in the directory until this is closed. */
  public Laboratory(Path directory, int samples, long seed) {
    this.directory = directory;
    this.samples = samples;
    this.seed = seed;
  }

  /** A trial that fails is reported in the result. Only an interrupt ends the whole run. */
  public Measurement measure(Setup setup) throws IOException {
    Measurement known = measured.get(setup);
    if (known == null) {
      known = attempt(setup);
      measured.put(setup, known);
    }
    return known;
  }

  private Measurement attempt(Setup setup) throws IOException {
    long needed = (long) (setup.heapBytes() / USABLE_HEAP_SHARE);
    if (needed > Runtime.getRuntime().maxMemory()) {
      return Measurement.none(Status.SKIPPED, "needs a heap of about " + new Size(needed));
    }
    try {
      if (warm.add(setup.algorithm())) {
        run(warmUp(setup), seed);
      }
      List<Map<Metric, Double>> figures = new ArrayList<>();
      for (int sample = 0; sample < samples; sample++) {
        figures.add(run(setup, seed + sample));
      }
      return Measurement.meanOf(figures);
    } catch (IOException | RuntimeException e) {
      boolean interrupted = Thread.interrupted();
      // What a failed trial left behind would distort the next.
      close();
      if (interrupted) {
        throw new IOException("stopped; the CSV files have the rows that were finished", e);
      }
      return Measurement.none(Status.FAILED, Errors.describe(e));
    }
  }

  /** Has the JIT compile an algorithm's paths before they are timed. */
  private static Setup warmUp(Setup setup) {
    return setup
        .with(Parameter.FILE_BYTES, Math.min(2 << 20, setup.get(Parameter.FILE_BYTES)))
        .with(Parameter.READERS, 1)
        .with(Parameter.WRITERS, 2)
        .with(Parameter.OPERATIONS, Math.min(30, 10 * setup.get(Parameter.OPERATIONS)))
        .with(Parameter.PAUSE_MILLIS, 0)
        .with(Parameter.DELAY_MILLIS, 0)
        .with(Parameter.RECONFIGURATIONS, 0);
  }

  private Map<Metric, Double> run(Setup setup, long trialSeed) throws IOException {
    if (cluster == null) {
      cluster = new LocalCluster(directory, setup.scheme());
    }
    // No trial should pay for the garbage of the one before.
    System.gc();
    Map<Metric, Double> figures = Trial.run(cluster, setup, trialSeed);
    double damage =
        figures.getOrDefault(Metric.LOST_PERCENT, 0.0) + figures.getOrDefault(Metric.TORN, 0.0);
    if (setup.algorithm() == Algorithm.PRODUCT && damage > 0) {
      throw new IOException("the product lost or tore an update, with seed " + trialSeed);
    }
    return figures;
  }

  @Override
  public void close() throws IOException {
    LocalCluster running = cluster;
    cluster = null;
    if (running != null) {
      running.close();
    }
  }
}
