package org.coaresfs.consensus.ratis;

import java.lang.reflect.Method;
import org.apache.ratis.proto.RaftProtos.RaftPeerRole;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.util.LifeCycle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has a server that is being added take part in elections, as Raft requires. Ratis, as of 3.3.0,
 * refuses to until a leader says that it has joined. If that leader dies first, the others may
 * already need the newcomer's vote, and would never elect another.
 */
final class JoinerVotes {
  private static final Logger LOG = LoggerFactory.getLogger(JoinerVotes.class);

  private JoinerVotes() {}

  /** The step that Ratis takes for any voter at its start. It offers no public way to it. */
  static void becomeFollower(RaftServer.Division division) {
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
