package org.coaresfs.consensus.ratis;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Decides when a snapshot is taken, after which Ratis purges the log. Thread-safe.
 *
 * <p>It waits while the last snapshot is being read, or a follower is catching up. Under load, that
 * follower would otherwise need a new snapshot each time it had one.
 */
final class Compaction {
  /** Ratis counts only entries towards a snapshot, and an entry may be large. */
  private static final long LONG_LOG_BYTES = 8L << 20;

  /** How much longer the log may grow meanwhile. Ratis keeps an object for each entry. */
  private static final int STRETCH = 12;

  /** Puts off snapshots until it is closed. */
  interface Hold extends AutoCloseable {
    @Override
    void close();
  }

  private final ServerSettings settings;
  private final Machine machine;
  private final Senders senders;
  private final AtomicInteger holds = new AtomicInteger();

  Compaction(ServerSettings settings, Machine machine, Senders senders) {
    this.settings = settings;
    this.machine = machine;
    this.senders = senders;
  }

  Hold hold() {
    holds.incrementAndGet();
    return holds::decrementAndGet;
  }

  boolean isDue() {
    long entries = machine.getLastAppliedTermIndex().getIndex() - machine.snapshotIndex();
    boolean waits =
        (holds.get() > 0 || senders.needOldEntries()) && !settings.diskFull().getAsBoolean();
    int times = waits ? STRETCH : 1;
    return machine.bytesSinceSnapshot() > times * LONG_LOG_BYTES
        || entries >= times * settings.snapshotEntries();
  }
}
