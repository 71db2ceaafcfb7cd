package org.coaresfs.simulator.cluster;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.node.NamespaceLiveness;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.node.collection.Scratch;
import org.coaresfs.node.snapshot.Snapshotter;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.disk.SimulatedScratch;
import org.coaresfs.simulator.time.SimulatedProcess;

/** One life of a process that uses the volume. */
public record Client(
    SimulatedProcess process, Transport transport, Coares coares, ConsensusClient consensus) {
  public String name() {
    return process.name();
  }

  public void crash() {
    process.crash();
  }

  /** Makes an empty file, and gives its inode. */
  public CompletableFuture<Long> create(Place place) {
    return consensus
        .namespace()
        .create(place, NewInode.of(FileType.REGULAR, new Access(0644, 0, 0)), true)
        .thenApply(change -> change.subject().id().value());
  }

  public Reconfigurer reconfigurer() {
    return coares.reconfigurer(consensus);
  }

  /**
   * A driver of collection, whose scratch space holds a few runs of marks if its limits are low.
   */
  public Collector collector(CollectionLimits limits) {
    return collector(limits, new SimulatedScratch(600));
  }

  /** A driver of collection, to be run on one of this process's threads. */
  public Collector collector(CollectionLimits limits, Scratch scratch) {
    Liveness liveness = new NamespaceLiveness(consensus, process, process, process.clock());
    return new Collector(coares, transport, process, process, consensus, liveness, limits, scratch);
  }

  /** A driver of snapshots, to be run on one of this process's threads. */
  public Snapshotter snapshotter() {
    return new Snapshotter(coares, transport, process, process, consensus, process.clock());
  }

  /** Has consensus begin the next epoch, which the nodes then learn from this client's requests. */
  public CompletableFuture<Boolean> advanceEpoch() {
    return consensus
        .read()
        .thenCompose(view -> consensus.propose(view.nextEpoch()))
        .thenApply(coares.knownView()::learn);
  }
}
