package org.coaresfs.consensus.ratis;

import java.util.concurrent.CompletableFuture;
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

/**
 * Ratis's gRPC transport, with a leader that sends at once only what a commit waits for. Ratis
 * would send each entry to every follower, and then tell each that it committed. Here that news,
 * and the entries for a follower that the last commit did without, go out together a little later.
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
    return new GrpcFactory(parameters) {
      @Override
      public LogAppender newLogAppender(
          RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
        return new Sender(server, leader, follower);
      }
    };
  }

  /** Wake-ups are put off, and never dropped. */
  private static final class Sender extends GrpcLogAppender {
    private final AtomicBoolean putOff = new AtomicBoolean();

    Sender(RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
      super(server, leader, follower);
    }

    @Override
    public void notifyLogAppender() {
      if (hasAppendEntries() && holdsAllCommitted()) {
        super.notifyLogAppender();
      } else if (putOff.compareAndSet(false, true)) {
        LATER.execute(this::wake);
      }
    }

    /** Always true of enough followers to make a majority with the leader. */
    private boolean holdsAllCommitted() {
      return getFollower().getMatchIndex() >= getRaftLog().getLastCommittedIndex();
    }

    private void wake() {
      putOff.set(false);
      super.notifyLogAppender();
    }
  }
}
