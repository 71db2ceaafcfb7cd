package org.coaresfs.simulator.scenario;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.snapshot.Snapshotter;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.SimulatedProcess;

/**
 * Drivers that take and delete snapshots far faster than in service. The running thread owns it.
 */
final class SnapshotTakers {
  private final Cluster cluster;
  private final Chance chance;
  private final Tally tally;
  private final List<Client> drivers = new ArrayList<>();
  private Duration longestPause = Duration.ZERO;
  private int lives;

  SnapshotTakers(Cluster cluster, Tally tally) {
    this.cluster = cluster;
    this.chance = cluster.loop().chance();
    this.tally = tally;
  }

  void start(int count, Duration pause) {
    longestPause = pause.multipliedBy(2);
    for (int i = 0; i < count; i++) {
      startOne();
    }
  }

  /** Kills a driver wherever it is, and starts another. */
  void replaceOne() {
    if (!drivers.isEmpty()) {
      drivers.remove(0).crash();
      startOne();
    }
  }

  void stop() {
    drivers.forEach(Client::crash);
    drivers.clear();
  }

  private void startOne() {
    Client client = cluster.client("snapshotter" + lives++, Duration.ofSeconds(2));
    SimulatedProcess process = client.process();
    drivers.add(client);
    process.spawn(
        () -> {
          while (true) {
            process.await(process.delay(Duration.ofNanos(chance.upTo(longestPause))));
            step(client.snapshotter());
          }
        });
  }

  private void step(Snapshotter driver) {
    try {
      List<SnapshotRecord> existing = chance.percent(30) ? driver.list() : List.of();
      if (existing.isEmpty()) {
        driver.take(Long.toHexString(chance.anyLong()), false, Snapshotter.Progress.SILENT);
      } else {
        driver.delete(chance.oneOf(existing).name());
      }
    } catch (IOException e) {
      tally.add("calls on snapshots that failed");
    }
  }
}
