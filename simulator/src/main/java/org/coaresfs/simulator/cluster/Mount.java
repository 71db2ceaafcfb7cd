package org.coaresfs.simulator.cluster;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.Contents;
import org.coaresfs.simulator.time.SimulatedProcess;

/** The product's file code on a client, with a lease that it renews. The running thread owns it. */
public final class Mount {
  private static final Duration RENEWAL = Duration.ofMillis(250);

  private final Client client;
  private final SimulatedNamespace namespace;
  private final Contents contents;
  private final List<Long> open = new ArrayList<>();
  private long acknowledgedEpoch;
  private boolean restamping;
  private long silentUntilNanos;

  public Mount(
      Cluster cluster, Client client, SimulatedNamespace namespace, ContentSettings settings) {
    this.client = client;
    this.namespace = namespace;
    SimulatedProcess process = client.process();
    this.contents =
        new ContentStore(client.coares(), process, process, process, process.clock(), settings);
    this.acknowledgedEpoch = cluster.consensus().decided().epoch();
    renew(cluster.consensus());
  }

  public Client client() {
    return client;
  }

  public Contents contents() {
    return contents;
  }

  /** The inodes that renewals report as open, once for each use. */
  public List<Long> openInodes() {
    return open;
  }

  /** Lets the lease run out and later takes a new one, while the mount's other work goes on. */
  public void stopRenewing(Duration time) {
    silentUntilNanos = client.process().nanoTime() + time.toNanos();
  }

  private void renew(SimulatedConsensus consensus) {
    if (client.process().nanoTime() >= silentUntilNanos) {
      namespace.renew(client.name(), acknowledgedEpoch, Set.copyOf(open));
      client.coares().knownView().learn(consensus.decided());
      if (!restamping && acknowledgedEpoch < consensus.decided().epoch()) {
        restamp();
      }
    }
    client.process().schedule(RENEWAL, () -> renew(consensus));
  }

  /** After a failure the old epoch stands, and the next renewal tries again. */
  private void restamp() {
    restamping = true;
    client
        .coares()
        .blocks()
        .restampHolds()
        .thenAccept(epoch -> acknowledgedEpoch = epoch)
        .whenComplete((done, failure) -> restamping = false);
  }
}
