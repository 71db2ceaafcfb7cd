package org.coaresfs.consensus.ratis;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpcWithProxy;

/**
 * Gives Ratis a new connection to a voter that has been silent. An old one may wait minutes before
 * it tries again, hold an address that the name no longer has, or lead to a host that went away
 * without a word. One thread calls {@link #attend}.
 */
final class Links {
  private static final Duration SILENCE = Duration.ofSeconds(3);

  private final RaftServer.Division division;
  private final long startedAtNanos = System.nanoTime();
  private final Map<RaftPeerId, Long> renewedAtNanos = new HashMap<>();

  /** Closing the old connection takes seconds, so each has a thread; this bounds them. */
  private final Set<RaftPeerId> closing = ConcurrentHashMap.newKeySet();

  Links(RaftServer.Division division) {
    this.division = division;
  }

  /**
   * @param leaderSilence how long no leader has been heard
   */
  void attend(List<Sender> senders, Duration leaderSilence) {
    if (division.getInfo().isLeader()) {
      senders.stream()
          .filter(sender -> sender.silenceMillis() > SILENCE.toMillis())
          .forEach(sender -> renew(sender.getFollowerId()));
    } else if (leaderSilence.compareTo(SILENCE) > 0) {
      division.getRaftConf().getAllPeers().forEach(peer -> renew(peer.getId()));
    }
  }

  private void renew(RaftPeerId peer) {
    long now = System.nanoTime();
    if (now - renewedAtNanos.getOrDefault(peer, startedAtNanos) > SILENCE.toNanos()
        && !peer.equals(division.getId())
        && closing.add(peer)) {
      renewedAtNanos.put(peer, now);
      RaftServerRpcWithProxy<?, ?> rpc =
          (RaftServerRpcWithProxy<?, ?>) division.getRaftServer().getServerRpc();
      Thread closer =
          new Thread(
              () -> {
                try {
                  rpc.getProxies().resetProxy(peer);
                } finally {
                  closing.remove(peer);
                }
              },
              "raft-reconnect");
      closer.setDaemon(true);
      closer.start();
    }
  }
}
