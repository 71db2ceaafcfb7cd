package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.util.LifeCycle;
import org.coaresfs.consensus.disk.DamageException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Feeds one follower. Ratis would send each entry to every follower, and then tell each that it
 * committed. Here that news, and the entries for the followers that a majority can do without, go
 * out together a little later: wake-ups may be put off, but are never dropped. Snapshots go by a
 * {@link Shipment}. Thread-safe; the fields about snapshots belong to Ratis's sending thread.
 */
final class Sender extends GrpcLogAppender {
  private static final Logger LOGGER = LoggerFactory.getLogger(Sender.class);

  /** Also the longest that a commit waits for a spare follower when the quicker one fails. */
  private static final long PACE_MILLIS = 20;

  private static final Executor LATER =
      CompletableFuture.delayedExecutor(PACE_MILLIS, TimeUnit.MILLISECONDS, Runnable::run);
  private static final long PRESENT_MILLIS = 2 * RatisSettings.ELECTION_TIMEOUT.toMillis();
  private static final long FIRST_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
  private static final long LONGEST_PAUSE_NANOS = TimeUnit.SECONDS.toNanos(8);

  private final Senders senders;
  private final AtomicBoolean putOff = new AtomicBoolean();
  private volatile boolean owesSnapshot;
  private long shipAtNanos = System.nanoTime();
  private long pauseNanos = FIRST_PAUSE_NANOS;

  Sender(RaftServer.Division server, LeaderState leader, FollowerInfo follower, Senders senders) {
    super(server, leader, follower);
    this.senders = senders;
  }

  long silenceMillis() {
    return getFollower().getLastRpcResponseTime().elapsedTimeMs();
  }

  boolean isCatchingUp() {
    return silenceMillis() < PRESENT_MILLIS
        && (owesSnapshot
            || getFollower().getNextIndex()
                < getRaftLog().getLastCommittedIndex() - RatisSettings.ENTRIES_KEPT / 2);
  }

  @Override
  public void notifyLogAppender() {
    if (hasAppendEntries() && senders.isNeeded(this)) {
      super.notifyLogAppender();
    } else if (putOff.compareAndSet(false, true)) {
      LATER.execute(this::wake);
    }
  }

  private void wake() {
    putOff.set(false);
    super.notifyLogAppender();
  }

  @Override
  public boolean hasAppendEntries() {
    return !owesSnapshot && super.hasAppendEntries();
  }

  @Override
  public long getWaitTimeMs() {
    if (senders.shouldYield(getRaftLog())) {
      return 10 * PACE_MILLIS;
    }
    // Nothing but heartbeats goes to a follower that is owed a snapshot.
    return owesSnapshot ? getHeartbeatWaitTimeMs() : super.getWaitTimeMs();
  }

  @Override
  public @Nullable AppendEntriesRequestProto newAppendEntriesRequest(long call, boolean heartbeat)
      throws RaftLogIOException {
    if (senders.shouldYield(getRaftLog()) || (owesSnapshot && getHeartbeatWaitTimeMs() > 0)) {
      return null;
    }
    try {
      return super.newAppendEntriesRequest(call, heartbeat || owesSnapshot);
    } catch (RaftLogIOException e) {
      senders.events().suspects(e);
      // Ratis makes a new sender at once, which would fail in the same way.
      LockSupport.parkNanos(FIRST_PAUSE_NANOS);
      throw e;
    }
  }

  /** Ratis takes it that a follower never loses an entry, and would go on counting on that. */
  @Override
  protected long getNextIndexForInconsistency(long requestFirstIndex, long replyNextIndex) {
    if (replyNextIndex <= getFollower().getMatchIndex()) {
      getFollower().setSnapshotIndex(RaftLog.INVALID_LOG_INDEX);
    }
    return super.getNextIndexForInconsistency(requestFirstIndex, replyNextIndex);
  }

  /** Sends the snapshot itself, if one is due, and so never asks Ratis to. */
  @Override
  public @Nullable SnapshotInfo shouldInstallSnapshot() {
    owesSnapshot = super.shouldInstallSnapshot() != null;
    if (owesSnapshot && silenceMillis() < PRESENT_MILLIS && System.nanoTime() - shipAtNanos >= 0) {
      try {
        new Shipment(this, senders.machine().snapshot().orElseThrow(), senders.tls()).send();
        owesSnapshot = super.shouldInstallSnapshot() != null;
        pauseNanos = FIRST_PAUSE_NANOS;
      } catch (IOException e) {
        LOGGER.info("Sending a snapshot to {} failed: {}", getFollowerId(), e.getMessage());
        if (e instanceof DamageException) {
          senders.events().suspects(e);
        }
        shipAtNanos = System.nanoTime() + pauseNanos;
        pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE_NANOS);
      }
    }
    return null;
  }

  @Override
  public CompletableFuture<LifeCycle.State> stopAsync() {
    senders.all().remove(this);
    return super.stopAsync();
  }
}
