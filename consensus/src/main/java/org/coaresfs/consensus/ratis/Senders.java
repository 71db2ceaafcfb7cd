package org.coaresfs.consensus.ratis;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.server.raftlog.RaftLog;

/** The senders of one server while it leads, and what they share. Thread-safe. */
record Senders(
    List<Sender> all, Machine machine, DiskWatch disk, Optional<GrpcTlsConfig> tls, Events events) {

  Senders(Machine machine, DiskWatch disk, Optional<GrpcTlsConfig> tls, Events events) {
    this(new CopyOnWriteArrayList<>(), machine, disk, tls, events);
  }

  /** Whether it is among the furthest followers that make a majority with the leader. */
  boolean isNeeded(Sender sender) {
    long own = sender.getFollower().getMatchIndex();
    int ahead = 0;
    boolean winsTies = true;
    for (Sender other : all) {
      winsTies &= !other.getFollowerId().equals(sender.getFollowerId());
      long theirs = other.getFollower().getMatchIndex();
      ahead += theirs > own || (theirs == own && winsTies) ? 1 : 0;
    }
    return ahead < (all.size() + 1) / 2;
  }

  /**
   * Whether the leader should fall silent, so that another is elected. That needs no lock and no
   * write. If the others' disks are as slow as its own, an election would only make things worse.
   */
  boolean shouldYield(RaftLog log) {
    if (!disk.isHung()) {
      return false;
    }
    long mark = disk.isLogHung() ? log.getFlushIndex() + 1 : log.getLastCommittedIndex();
    long better = all.stream().filter(each -> each.getFollower().getMatchIndex() >= mark).count();
    return 2 * better > all.size() + 1;
  }

  /** Whether a follower is catching up from what the next snapshot would purge. */
  boolean needOldEntries() {
    return all.stream().anyMatch(Sender::isCatchingUp);
  }
}
