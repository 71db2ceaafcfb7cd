package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.coaresfs.consensus.disk.Inspection;
import org.coaresfs.consensus.disk.LogFiles;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.consensus.disk.Promises;
import org.coaresfs.consensus.disk.Snapshot;
import org.coaresfs.consensus.disk.VoterFiles;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.protocol.Member;

/** One run of Ratis, with what watches over it. One thread calls {@link #attend}; any the rest. */
final class Run implements AutoCloseable {
  /** A follower that hears a leader and gets nowhere for this long is taken to be stuck. */
  private static final Duration STUCK = Duration.ofSeconds(30);

  private static final Duration LEADER_SILENCE = Duration.ofSeconds(3);

  private final VoterFiles files;
  private final Promises promises;
  private final Optional<Rebuild> rebuild;
  private final boolean mayStand;
  private final Events events;
  private final BooleanSupplier diskFull;
  private final DiskWatch disk = new DiskWatch();
  private final Machine machine;
  private final Senders senders;
  private final Compaction compaction;
  private final Engine engine;
  private final Conduct conduct;
  private final Links links;
  private final Leader leader;
  private final long startedAtNanos = System.nanoTime();
  private long progress;
  private long progressAtNanos = startedAtNanos;

  /**
   * @param founders the first voters; none for a server that waits to be added
   */
  Run(Seat seat, Inspection.Outcome found, List<Member> founders, Events events)
      throws IOException {
    ServerSettings settings = seat.settings();
    this.events = events;
    diskFull = settings.diskFull();
    files = seat.files();
    promises = found.promises();
    rebuild = found.loss().map(Rebuild::new);
    mayStand = rebuild.isEmpty() && !files.haveOtherHistory();
    machine = new Machine(files, promises, events);
    senders = new Senders(machine, disk, RatisSettings.tls(settings), events);
    compaction = new Compaction(settings, machine, senders);
    Gate gate = new Gate(disk);
    engine =
        new Engine(
            settings,
            files.group(),
            founders,
            machine,
            RatisSettings.of(settings, mayStand),
            RatisSettings.parameters(gate, senders));
    conduct = new Conduct(engine.division(), files, machine, disk, rebuild, events);
    links = new Links(engine.division());
    leader = new Leader(settings, engine, seat.transport(), events);
    gate.open(conduct);
  }

  Engine engine() {
    return engine;
  }

  Leader leader() {
    return leader;
  }

  Optional<Rebuild> rebuild() {
    return rebuild;
  }

  boolean hearsLeader() {
    return conduct.silence().compareTo(LEADER_SILENCE) < 0;
  }

  void attend() {
    long applied = machine.getLastAppliedTermIndex().getIndex();
    RaftLog log = engine.division().getRaftLog();
    disk.sample(log, machine.syncedIndex(log), applied);
    links.attend(senders.all(), conduct.silence());
    if (!disk.isHung() && compaction.isDue()) {
      engine.requestSnapshot();
    }
    long now = System.nanoTime();
    long moved = applied + conduct.chunks();
    if (moved != progress || !hearsLeader() || applied >= conduct.leaderCommitted()) {
      progress = moved;
      progressAtNanos = now;
    } else if (now - progressAtNanos > STUCK.toNanos() && !disk.isHung()) {
      events.needsRestart("it hears a leader, and does not catch up");
    }
    // Ratis stays true to a leader for one election timeout, which here is all but endless.
    if (rebuild.isPresent()
        && !hearsLeader()
        && conduct.isCanvassed()
        && engine.division().getInfo().getLeaderId() != null) {
      events.needsRestart("the leader from which it was rebuilding is gone");
    } else if (!mayStand && now - startedAtNanos > RatisSettings.NEVER.dividedBy(2).toNanos()) {
      events.needsRestart("its election timer is about to run out");
    }
  }

  Witness witness() {
    return new Witness(promises.term().orElse(0), machine.getLastAppliedTermIndex().getIndex());
  }

  /** Whether all that was lost is back on the disk. */
  boolean isRebuilt() {
    return rebuild.isPresent()
        && rebuild.get().isDone(engine.lastSynced(), machine.appliedChange());
  }

  Standing standing(boolean damaged) {
    Standing.Role role = role();
    Optional<Position> last =
        role == Standing.Role.HUNG ? Optional.empty() : Optional.of(engine.lastEntry());
    return new Standing(
        role,
        engine.term(),
        last.flatMap(at -> rebuild.isPresent() ? rebuild.get().promised(at) : Optional.of(at)),
        machine.appliedChange(),
        machine.getLastAppliedTermIndex().getIndex(),
        engine.progressOfVoters(),
        damaged || conduct.contradictsLeader(),
        diskFull.getAsBoolean());
  }

  private Standing.Role role() {
    if (disk.isHung()) {
      return Standing.Role.HUNG;
    } else if (rebuild.isPresent()) {
      return Standing.Role.REBUILDING;
    } else if (engine.isLeader()) {
      return Standing.Role.LEADER;
    }
    // Being level with a leader, yet without any entry of its term, is another history.
    TermIndex applied = machine.getLastAppliedTermIndex();
    boolean apart =
        conduct.contradictsLeader()
            || (applied.getTerm() < engine.term()
                && applied.getIndex() >= conduct.leaderCommitted());
    return hearsLeader() && engine.leader().isPresent() && !apart
        ? Standing.Role.FOLLOWER
        : Standing.Role.LEADERLESS;
  }

  /** Reads the latest snapshot against its digests, and gives its length. */
  long checkSnapshot() throws IOException {
    try (Compaction.Hold hold = compaction.hold()) {
      Optional<Snapshot> snapshot = machine.snapshot();
      long bytes = 0;
      for (Path file : snapshot.map(Snapshot::files).orElse(List.of())) {
        bytes += snapshot.orElseThrow().check(file);
      }
      return bytes;
    }
  }

  /** Reads the log and the promises, and gives the log's length. */
  long checkLog() throws IOException {
    try (Compaction.Hold hold = compaction.hold()) {
      RaftLog log = engine.division().getRaftLog();
      long synced = Math.min(log.getLastCommittedIndex(), log.getFlushIndex());
      long first = log.getStartIndex();
      promises.check();
      return first < 0 ? 0 : LogFiles.check(files, first, synced);
    }
  }

  @Override
  public void close() throws IOException {
    engine.close();
  }
}
