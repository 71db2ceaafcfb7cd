package org.coaresfs.bench.experiment;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.coaresfs.bench.cluster.Client;
import org.coaresfs.bench.cluster.LocalCluster;
import org.coaresfs.bench.file.SharedFile;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The paper's stochastic workload: what each reader, each writer and the reconfigurer does on its
 * own thread, and the record of it. Thread-safe.
 */
final class Workload {
  private record Update(String label, boolean acknowledged) {}

  private final Setup setup;
  private final Queue<DoubleSummaryStatistics> readers = new ConcurrentLinkedQueue<>();
  private final Queue<DoubleSummaryStatistics> writers = new ConcurrentLinkedQueue<>();
  private final Queue<DoubleSummaryStatistics> reconfigurers = new ConcurrentLinkedQueue<>();
  private final Queue<Update> updates = new ConcurrentLinkedQueue<>();

  /** Readers and writers go on meanwhile, so that every reconfiguration meets them. */
  private volatile boolean reconfiguring;

  Workload(Setup setup) {
    this.setup = setup;
    this.reconfiguring = setup.get(Parameter.RECONFIGURATIONS) > 0;
  }

  void read(SharedFile file, SplittableRandom random) throws IOException, InterruptedException {
    DoubleSummaryStatistics millis = new DoubleSummaryStatistics();
    while (hasMore(millis.getCount())) {
      pause(random);
      long start = System.nanoTime();
      file.read();
      millis.accept(millisSince(start));
    }
    readers.add(millis);
  }

  /** A writer does not read between updates, and learns of others only when it meets them. */
  void write(SharedFile file, int writer, SplittableRandom random)
      throws IOException, InterruptedException {
    DoubleSummaryStatistics millis = new DoubleSummaryStatistics();
    while (hasMore(millis.getCount())) {
      pause(random);
      String label = "writer " + writer + " update " + millis.getCount();
      Bytes base = file.base();
      Bytes edited = Text.insert(base, random.nextInt(Text.lines(base) + 1), label);
      long start = System.nanoTime();
      boolean acknowledged = file.update(edited);
      millis.accept(millisSince(start));
      updates.add(new Update(label, acknowledged));
    }
    writers.add(millis);
  }

  void reconfigure(LocalCluster cluster, Client driver, SplittableRandom random)
      throws IOException, InterruptedException {
    DoubleSummaryStatistics millis = new DoubleSummaryStatistics();
    Scheme scheme = setup.scheme();
    while (millis.getCount() < setup.get(Parameter.RECONFIGURATIONS)) {
      Thread.sleep(setup.get(Parameter.RECONFIGURATION_PAUSE_MILLIS));
      scheme = setup.churn().next(scheme, setup, random);
      long start = System.nanoTime();
      cluster.reconfigure(driver, scheme);
      millis.accept(millisSince(start));
    }
    reconfigurers.add(millis);
    reconfiguring = false;
  }

  /** Adds the figures, once every thread has ended and the final content has been audited. */
  void report(Text.Audit audit, Map<Metric, Double> figures) {
    figures.put(Metric.READ_MS, meanOfMeans(readers));
    figures.put(Metric.UPDATE_MS, meanOfMeans(writers));
    if (!reconfigurers.isEmpty()) {
      figures.put(Metric.RECONFIGURATION_MS, meanOfMeans(reconfigurers));
    }
    List<DoubleSummaryStatistics> clients = new ArrayList<>(readers);
    clients.addAll(writers);
    figures.put(
        Metric.SLOWEST_OPERATION_MS,
        clients.stream().mapToDouble(DoubleSummaryStatistics::getMax).max().orElseThrow());
    Set<String> present = Set.copyOf(audit.inserted());
    List<String> acknowledged =
        updates.stream().filter(Update::acknowledged).map(Update::label).toList();
    long prevailed = acknowledged.stream().filter(present::contains).count();
    figures.put(Metric.PREVAILED_PERCENT, 100.0 * prevailed / updates.size());
    figures.put(Metric.LOST_PERCENT, 100.0 * (acknowledged.size() - prevailed) / updates.size());
    figures.put(
        Metric.TORN, audit.intact() && present.size() == audit.inserted().size() ? 0.0 : 1.0);
  }

  private boolean hasMore(long done) {
    return done < setup.get(Parameter.OPERATIONS) || reconfiguring;
  }

  /** Not the paper's whole seconds: on one clock, those would start clients in the same instant. */
  private void pause(SplittableRandom random) throws InterruptedException {
    int longest = setup.get(Parameter.PAUSE_MILLIS);
    Thread.sleep(random.nextInt(longest / 3, longest + 1));
  }

  private static double meanOfMeans(Queue<DoubleSummaryStatistics> clients) {
    return clients.stream()
        .mapToDouble(DoubleSummaryStatistics::getAverage)
        .average()
        .orElseThrow();
  }

  static double millisSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e6;
  }
}
