package org.coaresfs.consensus.ratis;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;
import org.apache.ratis.util.LifeCycle;

/**
 * Ratis's gRPC transport, with a leader that sends at once only what a commit waits for. Ratis
 * would send each entry to every follower, and then tell each that it committed. Here that news,
 * and the entries for the followers that a majority can do without, go out together a little later.
 * Raft allows any delay, and no message changes. Public because Ratis makes it by name.
 */
public final class PacedGrpc implements RpcType {
  /** Also the longest that a commit waits for a spare follower when the quicker one fails. */
  private static final long PACE_MILLIS = 20;

  private static final Executor LATER =
      CompletableFuture.delayedExecutor(PACE_MILLIS, TimeUnit.MILLISECONDS, Runnable::run);

  @Override
  public String name() {
    return PacedGrpc.class.getName();
  }

  @Override
  public RpcFactory newFactory(Parameters parameters) {
    List<Sender> senders = new CopyOnWriteArrayList<>();
    return new GrpcFactory(parameters) {
      @Override
      public LogAppender newLogAppender(
          RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
        Sender sender = new Sender(server, leader, follower, senders);
        senders.add(sender);
        return sender;
      }
    };
  }

  /** Feeds one follower. Its wake-ups may be put off, but are never dropped. Thread-safe. */
  private static final class Sender extends GrpcLogAppender {
    private final List<Sender> all;
    private final AtomicBoolean putOff = new AtomicBoolean();

    Sender(
        RaftServer.Division server, LeaderState leader, FollowerInfo follower, List<Sender> all) {
      super(server, leader, follower);
      this.all = all;
    }

    @Override
    public void notifyLogAppender() {
      if (hasAppendEntries() && isNeeded()) {
        super.notifyLogAppender();
      } else if (putOff.compareAndSet(false, true)) {
        LATER.execute(this::wake);
      }
    }

    @Override
    public CompletableFuture<LifeCycle.State> stopAsync() {
      all.remove(this);
      return super.stopAsync();
    }

    /** Whether it is among the furthest followers that make a majority with the leader. */
    private boolean isNeeded() {
      long own = getFollower().getMatchIndex();
      int ahead = 0;
      boolean winsTies = true;
      for (Sender other : all) {
        winsTies &= !other.getFollowerId().equals(getFollowerId());
        long theirs = other.getFollower().getMatchIndex();
        ahead += theirs > own || (theirs == own && winsTies) ? 1 : 0;
      }
      return ahead < (all.size() + 1) / 2;
    }

    private void wake() {
      putOff.set(false);
      super.notifyLogAppender();
    }
  }
}
