package org.coaresfs.simulator.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.simulator.time.SimulatedProcess;

/**
 * A model of what collection needs from the namespace: inodes, leases, and reclaiming by renewals.
 * The running thread owns it.
 */
public final class SimulatedNamespace {
  private static final Duration LEASE = Duration.ofSeconds(2);
  private static final Duration POLL = Duration.ofMillis(200);

  private record Lease(long renewedNanos, long epoch, Set<Long> open) {}

  private final Cluster cluster;
  private final List<Long> linked = new ArrayList<>();
  private final Map<Long, Long> unlinkedAtNanos = new TreeMap<>();
  private final Set<Long> reclaimed = new TreeSet<>();
  private final Map<String, Lease> leases = new TreeMap<>();
  private long allotted;

  public SimulatedNamespace(Cluster cluster) {
    this.cluster = cluster;
  }

  public long create() {
    linked.add(++allotted);
    return allotted;
  }

  public void unlink(long inode) {
    if (linked.remove(Long.valueOf(inode))) {
      unlinkedAtNanos.put(inode, cluster.loop().nanoTime());
    }
  }

  public List<Long> linked() {
    return List.copyOf(linked);
  }

  /** Every inode that has been unlinked. */
  public List<Long> deleted() {
    return Stream.concat(reclaimed.stream(), unlinkedAtNanos.keySet().stream()).toList();
  }

  /** Ends a mount's lease before its time. */
  public void expire(String mount) {
    cluster.loop().trace(() -> mount + " loses its lease");
    leases.remove(mount);
  }

  /** Whether collection has been told, or may be told, that the inode is gone. */
  public boolean isReclaimed(long inode) {
    return reclaimed.contains(inode);
  }

  /** Begins or renews a mount's lease. */
  public void renew(String mount, long acknowledgedEpoch, Set<Long> open) {
    leases.put(mount, new Lease(cluster.loop().nanoTime(), acknowledgedEpoch, Set.copyOf(open)));
  }

  /** The namespace as a driver of collection reaches it. */
  public Liveness seenFrom(SimulatedProcess driver) {
    return new Liveness() {
      @Override
      public long acknowledgedEpoch() throws IOException {
        return ask(
            () -> leases.values().stream().mapToLong(Lease::epoch).min().orElse(Long.MAX_VALUE));
      }

      @Override
      public Set<Long> reclaimedAmong(List<Long> inodes) throws IOException {
        return ask(() -> inodes.stream().filter(reclaimed::contains).collect(Collectors.toSet()));
      }

      @Override
      public void awaitReclaims() throws IOException {
        long began = driver.nanoTime();
        while (!ask(
            () -> leases.values().stream().allMatch(lease -> lease.renewedNanos() > began))) {
          driver.await(driver.delay(POLL));
        }
      }

      private <T> T ask(Supplier<T> question) throws IOException {
        return driver.await(
            cluster
                .consensus()
                .call(
                    driver,
                    () -> {
                      catchUp();
                      return question.get();
                    }));
      }
    };
  }

  private void catchUp() {
    long now = cluster.loop().nanoTime();
    leases.values().removeIf(lease -> now - lease.renewedNanos() > LEASE.toNanos());
    unlinkedAtNanos.forEach(
        (inode, unlinked) -> {
          if (leases.values().stream()
              .allMatch(
                  lease -> lease.renewedNanos() > unlinked && !lease.open().contains(inode))) {
            reclaimed.add(inode);
          }
        });
    unlinkedAtNanos.keySet().removeAll(reclaimed);
  }
}
