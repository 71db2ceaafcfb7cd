package org.coaresfs.bench.experiment;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import org.coaresfs.bench.cluster.Client;
import org.coaresfs.bench.cluster.LocalCluster;
import org.coaresfs.bench.cluster.Traffic;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.bench.file.SharedFile;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One run of a setup, in the paper's two phases: boot-up, then concurrent work. One thread owns it.
 */
final class Trial implements Closeable {
  private static final double MIB = 1 << 20;

  private final LocalCluster cluster;
  private final Setup setup;
  private final SplittableRandom random;
  private final Traffic traffic = new Traffic();
  private final Wiring wiring;
  private final Map<Metric, Double> figures = new EnumMap<>(Metric.class);

  /** The writers, then the readers. */
  private final List<Participant> participants = new ArrayList<>();

  private Trial(LocalCluster cluster, Setup setup, long seed) {
    this.cluster = cluster;
    this.setup = setup;
    this.random = new SplittableRandom(seed);
    this.wiring = Wiring.delayed(Duration.ofMillis(setup.get(Parameter.DELAY_MILLIS)), traffic);
  }

  /**
   * Leaves the cluster as empty as it found it, unless it fails.
   *
   * @param seed the same one gives every algorithm the same text, edits, pauses and configurations
   */
  static Map<Metric, Double> run(LocalCluster cluster, Setup setup, long seed) throws IOException {
    cluster.settleOn(setup.scheme());
    // A node that lagged in the last trial may have finished a repair after that trial's sweep.
    cluster.sweep();
    Trial trial = new Trial(cluster, setup, seed);
    try (trial) {
      trial.work(trial.bootUp());
    }
    cluster.sweep();
    return trial.figures;
  }

  /** One writer writes the file, and everybody else reads it. */
  private Bytes bootUp() throws IOException {
    long file = ThreadLocalRandom.current().nextLong();
    while (participants.size() < setup.clients()) {
      participants.add(
          Participant.join(cluster, wiring, setup.algorithm(), setup.rabinSizes(), file));
    }
    Bytes original = Text.random(setup.get(Parameter.FILE_BYTES), random);
    if (!file(0).update(original)) {
      throw new IOException("the first write of a new file did not prevail");
    }
    for (int i = 1; i < participants.size(); i++) {
      long start = System.nanoTime();
      Bytes content = file(i).read();
      // The last is kept: by then the first write has long reached the nodes beyond its quorum.
      figures.put(Metric.COLD_READ_MS, Workload.millisSince(start));
      if (!content.equals(original)) {
        throw new IOException("a client read other bytes than were written");
      }
    }
    figures.put(Metric.STORED_MIB, cluster.storedBytes() / MIB);
    return original;
  }

  private void work(Bytes original) throws IOException {
    Workload workload = new Workload(setup);
    long sent = traffic.sentBytes();
    long received = traffic.receivedBytes();
    try (Client reconfigurer = cluster.connect(wiring)) {
      Crew.runAll(tasks(workload, reconfigurer));
    }
    figures.put(Metric.SENT_MIB, (traffic.sentBytes() - sent) / MIB);
    figures.put(Metric.RECEIVED_MIB, (traffic.receivedBytes() - received) / MIB);
    SharedFile reader = file(participants.size() - 1);
    workload.report(Text.audit(original, reader.read()), figures);
    figures.put(Metric.STORED_AT_END_MIB, cluster.storedBytes() / MIB);
    reader.delete();
  }

  private List<Crew.Task> tasks(Workload workload, Client reconfigurer) {
    List<Crew.Task> tasks = new ArrayList<>();
    for (int i = 0; i < participants.size(); i++) {
      int index = i;
      SplittableRandom own = random.split();
      tasks.add(
          index < setup.get(Parameter.WRITERS)
              ? () -> workload.write(file(index), index, own)
              : () -> workload.read(file(index), own));
    }
    if (setup.get(Parameter.RECONFIGURATIONS) > 0) {
      SplittableRandom own = random.split();
      tasks.add(() -> workload.reconfigure(cluster, reconfigurer, own));
    }
    return tasks;
  }

  private SharedFile file(int index) {
    return participants.get(index).file();
  }

  @Override
  public void close() throws IOException {
    Crew.runAll(participants.stream().<Crew.Task>map(each -> each::close).toList());
  }
}
