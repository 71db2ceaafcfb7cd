package org.coaresfs.consensus.ratis;

import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;

/**
 * Ratis's gRPC transport, with a {@link Sender} for each follower. No message changes. Public
 * because Ratis makes it by name.
 */
public final class PacedGrpc implements RpcType {
  @Override
  public String name() {
    return PacedGrpc.class.getName();
  }

  @Override
  public RpcFactory newFactory(Parameters parameters) {
    Senders senders = parameters.getNonNull(Senders.class.getName(), Senders.class);
    return new GrpcFactory(parameters) {
      @Override
      public LogAppender newLogAppender(
          RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
        Sender sender = new Sender(server, leader, follower, senders);
        senders.all().add(sender);
        return sender;
      }
    };
  }
}
