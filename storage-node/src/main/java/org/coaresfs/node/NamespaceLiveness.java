package org.coaresfs.node;

import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** Answers collection's questions from the namespace. It blocks, and has no state of its own. */
public record NamespaceLiveness(ConsensusClient client, Scheduler scheduler, Waiter waiter)
    implements Liveness {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(250);

  @Override
  public long acknowledgedEpoch() throws IOException {
    return summary().acknowledgedEpoch();
  }

  @Override
  public Set<Long> reclaimedAmong(List<Long> inodes) throws IOException {
    Set<Long> reclaimed = new HashSet<>();
    for (List<InodeId> batch :
        Futures.batches(inodes.stream().map(InodeId::new).toList(), Query.MAX_INODES)) {
      waiter.await(client.reclaimedAmong(batch)).forEach(inode -> reclaimed.add(inode.value()));
    }
    return reclaimed;
  }

  @Override
  public void awaitReclaims() throws IOException {
    long start = scheduler.nanoTime();
    Summary first = summary();
    long reclaimedIndex = first.reclaimedIndex();
    for (Summary now = first;
        now.orphans() > 0 && now.reclaimedIndex() < first.index();
        now = summary()) {
      // Millions of deleted files take as long as they take; only a standstill is a mount's fault.
      if (now.reclaimedIndex() > reclaimedIndex) {
        reclaimedIndex = now.reclaimedIndex();
        start = scheduler.nanoTime();
      } else if (scheduler.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IOException(
            "a mount has not said which deleted files it has open; see that it reaches the nodes, or stop it");
      }
      waiter.await(scheduler.delay(POLL));
    }
  }

  private Summary summary() throws IOException {
    return waiter.await(client.summary());
  }
}
