package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.consensus.disk.VoterFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a voter owes its peers beyond what Ratis sees to: it answers only for itself, promises only
 * what is on its disk, and takes a snapshot only whole. The {@link Gate} calls {@link #admit} and
 * {@link #served} for one request at a time, and the rest from any thread.
 */
final class Conduct {
  private static final Logger LOG = LoggerFactory.getLogger(Conduct.class);
  private static final long FLUSH_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final String OTHER_HISTORY = "it has applied other entries than the leader's";

  private final RaftServer.Division division;
  private final VoterFiles files;
  private final Machine machine;
  private final DiskWatch disk;
  private final Optional<Rebuild> rebuild;
  private final Events events;
  private final TermIndex appliedAtStart;
  private boolean logIsStale;
  private int furthestChunk = -1;
  private volatile boolean canvassed;
  private volatile boolean hasOtherHistory;
  private volatile long heardAtNanos;
  private volatile long leaderCommitted = -1;
  private final AtomicLong chunks = new AtomicLong();

  Conduct(
      RaftServer.Division division,
      VoterFiles files,
      Machine machine,
      DiskWatch disk,
      Optional<Rebuild> rebuild,
      Events events) {
    this.division = division;
    this.machine = machine;
    this.disk = disk;
    this.rebuild = rebuild;
    this.events = events;
    this.files = files;
    // What a rebuild starts from may be a deposed leader's log, which a lost snapshot had replaced.
    appliedAtStart =
        rebuild.isPresent()
            ? machine.getLastAppliedTermIndex()
            : machine.everApplied(division.getRaftLog());
    hasOtherHistory = files.haveOtherHistory();
    if (hasOtherHistory) {
      LOG.error(
          "The leader lacks changes of names that this node has applied; were the other voters"
              + " restored from old copies? Keep a copy of this node's directory, and replace it");
    }
    heardAtNanos = System.nanoTime() - Duration.ofDays(1).toNanos();
  }

  /** How long no leader has been heard. */
  Duration silence() {
    return Duration.ofNanos(System.nanoTime() - heardAtNanos);
  }

  /** The last entry that a leader has said is committed. */
  long leaderCommitted() {
    return leaderCommitted;
  }

  /** Whether a candidate that it may vote for has asked since a leader was heard. */
  boolean isCanvassed() {
    return canvassed;
  }

  /** Whether it has applied entries that the leader lacks: a majority has forgotten. */
  boolean contradictsLeader() {
    return hasOtherHistory;
  }

  /** Counts the parts of snapshots that have come, but for those of a transfer that is repeated. */
  long chunks() {
    return chunks.get();
  }

  void admit(Object request) throws IOException, Gate.Refusal {
    if (request instanceof AppendEntriesRequestProto append) {
      requireFit(append.getServerRequest(), append.getEntriesCount() > 0);
      if (heard(append.getLeaderTerm())) {
        leaderCommitted = append.getLeaderCommit();
        requireSameHistory(append);
      }
    } else if (request instanceof InstallSnapshotRequestProto install) {
      requireFit(install.getServerRequest(), true);
      if (heard(install.getLeaderTerm())) {
        machine.expect(install.getSnapshotChunk());
      }
    } else if (request instanceof RequestVoteRequestProto vote) {
      requireFit(vote.getServerRequest(), true);
      Position last = Position.of(TermIndex.valueOf(vote.getCandidateLastEntry()));
      if (rebuild.isPresent() && !rebuild.get().isCoveredBy(last)) {
        throw new Gate.Refusal("it has lost entries, which the candidate may lack");
      }
      canvassed = true;
      JoinerVotes.becomeFollower(division);
    } else if (request instanceof StartLeaderElectionRequestProto start) {
      requireFit(start.getServerRequest(), true);
      if (rebuild.isPresent()) {
        throw new Gate.Refusal("it is rebuilding its state");
      }
    }
  }

  void served(Object request) throws IOException {
    if (request instanceof InstallSnapshotRequestProto install && install.hasSnapshotChunk()) {
      boolean installed = machine.received(install.getSnapshotChunk());
      heard(install.getLeaderTerm());
      int chunk = install.getSnapshotChunk().getRequestIndex();
      if (installed || chunk > furthestChunk) {
        chunks.incrementAndGet();
        furthestChunk = installed ? -1 : chunk;
      }
      // Ratis keeps a log that reaches beyond the snapshot, though it may be a deposed leader's.
      if (installed && division.getRaftLog().getLastEntryTermIndex() != null) {
        logIsStale = true;
        events.needsRestart("a snapshot has overtaken its log");
      }
    }
  }

  /** Gives the reply to send, once what it promises is durable. */
  Object secure(Object reply) throws IOException, Gate.Refusal {
    if (reply instanceof RequestVoteReplyProto vote) {
      machine.keepVote();
      // Ratis takes an empty log for a lost one, and would not count this vote. A voter that was
      // only away must count, and one that has lost entries has already vetted the candidate.
      return vote.toBuilder().clearLastEntry().build();
    } else if (reply instanceof AppendEntriesReplyProto append) {
      // Ratis acknowledges at once an entry that is sent again, also while it waits for its sync.
      long start = System.nanoTime();
      while (append.getMatchIndex() > machine.syncedIndex(division.getRaftLog())) {
        if (System.nanoTime() - start > DiskWatch.LONGEST_SYNC.toNanos()) {
          throw new Gate.Refusal("its entries are not synced");
        }
        LockSupport.parkNanos(FLUSH_POLL_NANOS);
      }
    }
    return reply;
  }

  /** Ratis does not look whom a request is meant for, and an address may pass to another node. */
  private void requireFit(RaftRpcRequestProto request, boolean writes) throws Gate.Refusal {
    if (!request.getReplyId().equals(division.getId().toByteString())) {
      throw new Gate.Refusal("node " + division.getId() + " has this address");
    } else if (logIsStale) {
      throw new Gate.Refusal("it is restarting");
    } else if (hasOtherHistory) {
      throw new Gate.Refusal(OTHER_HISTORY);
    } else if (writes && disk.isLogHung()) {
      throw new Gate.Refusal("its disk does not answer");
    }
  }

  private void requireSameHistory(AppendEntriesRequestProto append)
      throws IOException, Gate.Refusal {
    if (isSecondLeader(append)
        || replacesApplied(TermIndex.valueOf(append.getPreviousLog()))
        || append.getEntriesList().stream()
            .map(TermIndex::valueOf)
            .anyMatch(this::replacesApplied)) {
      files.noteOtherHistory();
      hasOtherHistory = true;
      events.needsRestart("it has another history than the leader, and must not stand");
      throw new Gate.Refusal(OTHER_HISTORY);
    }
  }

  private boolean replacesApplied(TermIndex leaders) {
    TermIndex now = machine.getLastAppliedTermIndex();
    TermIndex applied = now.getIndex() > appliedAtStart.getIndex() ? now : appliedAtStart;
    return leaders.getIndex() <= applied.getIndex() && leaders.getTerm() > applied.getTerm();
  }

  /**
   * Voters that have forgotten a term can elect a second leader in it, whose entries Ratis would
   * take for the ones it has. No message of the first is older than this server's start.
   */
  private boolean isSecondLeader(AppendEntriesRequestProto append) {
    return append.getLeaderTerm() == appliedAtStart.getTerm()
        && commitOfLeader(append) < appliedAtStart.getIndex();
  }

  /** The request's own field says no more than its entries reach. */
  private static long commitOfLeader(AppendEntriesRequestProto append) {
    return append.getCommitInfosList().stream()
        .filter(info -> info.getServer().getId().equals(append.getServerRequest().getRequestorId()))
        .mapToLong(CommitInfoProto::getCommitIndex)
        .max()
        .orElse(Long.MAX_VALUE);
  }

  private boolean heard(long leaderTerm) {
    boolean current = leaderTerm >= division.getInfo().getCurrentTerm();
    if (current) {
      heardAtNanos = System.nanoTime();
      canvassed = false;
    }
    return current;
  }
}
