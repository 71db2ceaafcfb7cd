package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.coaresfs.consensus.disk.Inspection;
import org.coaresfs.consensus.disk.VoterFiles;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Transport;

/** A node's place in its volume's Raft group: what stays the same from one run to the next. */
record Seat(ServerSettings settings, KnownView known, Transport transport) {
  NodeId self() {
    return settings.self();
  }

  VoterFiles files() {
    return new VoterFiles(
        settings.directory().toAbsolutePath(), new UUID(0, known.get().volume().value()));
  }

  /** Whether the configuration has this node vote. */
  boolean isWanted() {
    return wanted().stream().anyMatch(member -> member.id().equals(self()));
  }

  /** The first voters, if this node is one and they have never changed. */
  List<Member> founders() {
    return known.get().current().index() == 0 && isWanted() ? wanted() : List.of();
  }

  Inspection.Background background(boolean ranBefore, Witness witness) {
    return new Inspection.Background(
        self().toString(),
        ranBefore,
        witness,
        isWanted() && wanted().size() == 1,
        !founders().isEmpty());
  }

  /**
   * @param voters as this node knows them, if it does
   */
  Survey survey(List<Member> voters) throws IOException {
    return Survey.take(this, voters);
  }

  /**
   * Has the leader commit an entry, and gives the index of the last change. The wait is short, and
   * a failure is an {@link IOException}.
   */
  long commit() throws IOException {
    try (SystemScheduler scheduler = new SystemScheduler()) {
      Duration patience = RatisSettings.ELECTION_TIMEOUT.multipliedBy(5);
      return Waiter.BLOCKING
          .await(
              new ConsensusClient(transport, scheduler, known, patience, Clock.systemUTC())
                  .summary())
          .index();
    }
  }

  private List<Member> wanted() {
    return VoterPlan.wanted(known.get().current());
  }
}
