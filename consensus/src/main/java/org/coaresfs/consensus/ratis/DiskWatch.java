package org.coaresfs.consensus.ratis;

import java.time.Duration;
import org.apache.ratis.server.raftlog.RaftLog;

/**
 * Tells when Raft's disk has stopped answering: the log has entries to sync, or the state has
 * entries to apply, and neither moves. One thread samples; any may ask.
 */
final class DiskWatch {
  /** Longer than a busy disk takes to sync, and short enough for calls to wait out an election. */
  static final Duration LONGEST_SYNC = Duration.ofSeconds(4);

  /** Applying waits for snapshots and for RocksDB's flushes. */
  private static final Duration LONGEST_APPLY = Duration.ofSeconds(12);

  /** An index that should rise while it is behind another. */
  private static final class Progress {
    private final long patienceNanos;
    private long index = Long.MIN_VALUE;
    private long movedAtNanos;
    private volatile boolean stalled;

    Progress(Duration patience) {
      patienceNanos = patience.toNanos();
    }

    /** The time counts from the first sample that finds it behind. */
    void sample(long now, long goal) {
      if (now != index || now >= goal) {
        movedAtNanos = System.nanoTime();
      }
      index = now >= goal ? Long.MIN_VALUE : now;
      stalled = System.nanoTime() - movedAtNanos > patienceNanos;
    }
  }

  private final Progress synced = new Progress(LONGEST_SYNC);
  private final Progress applied = new Progress(LONGEST_APPLY);
  private volatile long sampledAtNanos = System.nanoTime();
  private volatile long writingSinceNanos;
  private volatile boolean writing;

  void sample(RaftLog log, long syncedIndex, long appliedIndex) {
    sampledAtNanos = System.nanoTime();
    synced.sample(syncedIndex, log.getNextIndex() - 1);
    applied.sample(appliedIndex, log.getLastCommittedIndex());
  }

  /** Brackets a peer's request, which may write a vote or a snapshot. */
  void serving(boolean begins) {
    writingSinceNanos = System.nanoTime();
    writing = begins;
  }

  boolean isLogHung() {
    return synced.stalled
        || (writing && System.nanoTime() - writingSinceNanos > LONGEST_SYNC.toNanos());
  }

  /** The thread that samples also reads the state, and may hang with it. */
  private boolean isStateHung() {
    return applied.stalled || System.nanoTime() - sampledAtNanos > LONGEST_APPLY.toNanos();
  }

  boolean isHung() {
    return isLogHung() || isStateHung();
  }
}
