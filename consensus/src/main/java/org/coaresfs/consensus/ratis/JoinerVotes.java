package org.coaresfs.consensus.ratis;

import java.lang.reflect.Method;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has a server that is being added take part in elections, as Raft requires. Ratis refuses to until
 * a leader says that it has joined. If that leader dies first, the others may already need the
 * newcomer's vote, and would never elect another. Thread-safe.
 */
final class JoinerVotes implements ServerInterceptor {
  private static final Logger LOG = LoggerFactory.getLogger(JoinerVotes.class);
  private static final String REQUEST_VOTE =
      RaftServerProtocolServiceGrpc.getRequestVoteMethod().getFullMethodName();

  private volatile RaftServer.@Nullable Division started;

  void serve(RaftServer.Division division) {
    started = division;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    RaftServer.Division division = started;
    if (division != null && call.getMethodDescriptor().getFullMethodName().equals(REQUEST_VOTE)) {
      becomeFollower(division);
    }
    return next.startCall(call, headers);
  }

  /** The step that Ratis takes for any voter at its start. It offers no public way to it. */
  private static void becomeFollower(RaftServer.Division division) {
    // Ratis holds this monitor when a leader's word has the same effect.
    synchronized (division) {
      if (division.getInfo().getLifeCycleState() == LifeCycle.State.STARTING) {
        LOG.info("Asked for a vote before any leader said that this node has joined");
        try {
          Method start = division.getClass().getDeclaredMethod("startAsPeer", RaftPeerRole.class);
          start.setAccessible(true);
          start.invoke(division, RaftPeerRole.FOLLOWER);
        } catch (ReflectiveOperationException e) {
          throw new LinkageError("this version of Ratis starts its followers in another way", e);
        }
      }
    }
  }
}
