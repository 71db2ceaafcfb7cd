package org.coaresfs.node;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** Answers collection's questions from the namespace. It blocks, and has no state of its own. */
public record NamespaceLiveness(
    ConsensusClient client, Scheduler scheduler, Waiter waiter, Clock clock) implements Liveness {
  private static final Duration PATIENCE = Duration.ofMinutes(2);
  private static final Duration POLL = Duration.ofMillis(250);

  @Override
  public long acknowledgedEpoch() throws IOException {
    return summary().acknowledgedEpoch();
  }

  @Override
  public Set<Long> reclaimedAmong(List<Long> inodes) throws IOException {
    return among(inodes, client::reclaimedAmong);
  }

  @Override
  public Set<Long> keptAmong(List<Long> inodes) throws IOException {
    return among(inodes, client.history()::keptAmong);
  }

  private Set<Long> among(
      List<Long> inodes, Function<List<InodeId>, CompletableFuture<List<InodeId>>> question)
      throws IOException {
    Set<Long> found = new HashSet<>();
    for (List<InodeId> batch :
        Futures.batches(inodes.stream().map(InodeId::new).toList(), Query.MAX_INODES)) {
      waiter.await(question.apply(batch)).forEach(inode -> found.add(inode.value()));
    }
    return found;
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

  @Override
  public Overview overview() throws IOException {
    return waiter.await(client.policy().provenOverview());
  }

  @Override
  public List<SnapshotRecord> snapshotsAfter(long revision) throws IOException {
    return waiter.await(client.catalog().provenAfter(revision));
  }

  @Override
  public Page<KeptVersion> versions(Bytes from) throws IOException {
    return waiter.await(client.history().allVersions(from));
  }

  @Override
  public void account(Function<Instant, Usage> usage) throws IOException {
    waiter.await(client.policy().account(usage.apply(clock.instant())));
  }

  private Summary summary() throws IOException {
    return waiter.await(client.summary());
  }
}
