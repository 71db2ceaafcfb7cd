package org.coaresfs.bench.scale;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.coaresfs.node.admin.AdminHandler;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/** Times snapshots, and the calls of a client that works meanwhile. Owned by one thread. */
record SnapshotTrial(Tenant tenant, Stopwatch watch, AdminHandler node) {
  private static final int CHANGES = 100;

  /** The many come first, while the volume is small, and are still there for the timed ones. */
  void run(int many) throws IOException, InterruptedException {
    Supplier<CompletableFuture<?>> commit = Waiter.BLOCKING.await(tenant.committer());
    watch.start("Taking " + many + " snapshots, each after a commit");
    for (int number = 0; number < many; number++) {
      Waiter.BLOCKING.await(commit.get());
      node.execute(new AdminRequest.CreateSnapshot("s" + number), AdminListener.SILENT);
    }
    watch.lap("many_snapshots");

    watch.start("Filling");
    watch.figure("names", watch.follow(tenant::fill), "names");
    take("first", commit);
    Waiter.BLOCKING.await(tenant.replaceSome(CHANGES));
    take("next", commit);

    watch.start("Collecting");
    node.execute(new AdminRequest.Gc(), watch).lines().forEach(watch::notice);
    watch.lap("gc");
  }

  private void take(String name, Supplier<CompletableFuture<?>> commit) throws IOException {
    AtomicBoolean taking = new AtomicBoolean(true);
    CompletableFuture<Long> commits = longestNanos(commit, taking);
    CompletableFuture<Long> changes = longestNanos(tenant::change, taking);
    watch.start("Taking snapshot " + name);
    node.execute(new AdminRequest.CreateSnapshot(name), watch);
    watch.lap(name + "_snapshot");
    taking.set(false);
    watch.figure(name + "_stored", Waiter.BLOCKING.await(tenant.bytesStoredFor(name)) >> 10, "KiB");
    watch.figure(name + "_longest_commit", Waiter.BLOCKING.await(commits) / 1_000_000, "ms");
    watch.figure(name + "_longest_change", Waiter.BLOCKING.await(changes) / 1_000_000, "ms");
  }

  /** Makes one call after another for as long as the flag is up. */
  private static CompletableFuture<Long> longestNanos(
      Supplier<CompletableFuture<?>> call, AtomicBoolean going) {
    AtomicLong longest = new AtomicLong();
    return Futures.repeat(
            () -> {
              long start = System.nanoTime();
              return call.get()
                  .thenRun(() -> longest.accumulateAndGet(System.nanoTime() - start, Math::max))
                  .thenApply(done -> going.get());
            })
        .thenApply(done -> longest.get());
  }
}
