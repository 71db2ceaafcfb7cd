package org.coaresfs.simulator.cluster;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.time.SimulatedProcess;

/** One life of a process that uses the volume. */
public record Client(
    SimulatedProcess process, Transport transport, Coares coares, ViewConsensus consensus) {
  public String name() {
    return process.name();
  }

  public void crash() {
    process.crash();
  }

  public Reconfigurer reconfigurer() {
    return coares.reconfigurer(consensus);
  }

  /** A driver of collection, to be run on one of this process's threads. */
  public Collector collector(Liveness liveness, CollectionLimits limits) {
    return new Collector(coares, transport, process, process, consensus, liveness, limits);
  }

  /** Has consensus begin the next epoch, which the nodes then learn from this client's requests. */
  public CompletableFuture<Boolean> advanceEpoch() {
    return consensus
        .read()
        .thenCompose(view -> consensus.propose(view.nextEpoch()))
        .thenApply(coares.knownView()::learn);
  }
}
