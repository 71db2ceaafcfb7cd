package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Optional;
import org.coaresfs.consensus.disk.DamageException;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads a running voter's files against their checksums, and mends them. One thread makes the
 * passes; the fields that others read are volatile.
 */
final class Scrub {
  private static final Logger LOG = LoggerFactory.getLogger(Scrub.class);

  /** Files are renamed and purged under a check, so only damage that stays is believed. */
  private static final int LOOKS = 3;

  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration STEP = Duration.ofSeconds(10);
  private static final Duration REBUILD = Duration.ofMinutes(10);

  private interface Check {
    long bytes(Run run) throws IOException;
  }

  private interface Condition {
    boolean holds() throws IOException;
  }

  private final Seat seat;
  private final Runner runner;
  private volatile boolean damaged;
  private long bytes;

  Scrub(Seat seat, Runner runner) {
    this.seat = seat;
    this.runner = runner;
  }

  /** Whether damage was found, and is still there. */
  boolean hasFoundDamage() {
    return damaged || runner.isRotten();
  }

  Findings pass() throws IOException {
    Optional<Run> run = runner.alive().filter(now -> now.rebuild().isEmpty());
    if (run.isEmpty()) {
      if (!seat.isWanted()) {
        return Findings.NOTHING;
      } else if (!runner.isRebuilding()) {
        throw new IOException("Raft is not running there");
      }
      return new Findings(0, true, isBack());
    }
    bytes = 0;
    damaged = !passes(Run::checkSnapshot) || !passes(Run::checkLog);
    long read = bytes;
    boolean found = damaged;
    // A snapshot reads the tables that only the working copy has, and replaces much that is bad.
    boolean fresh = takeSnapshot(run.get());
    if (!runner.alive().equals(run)) {
      found = true;
      damaged = !isWholeAfterRestart();
    } else if (found) {
      damaged = !mend(run.get(), fresh);
    }
    return new Findings(read, found, found && !damaged);
  }

  private boolean mend(Run run, boolean fresh) throws IOException {
    boolean snapshotIsSound = passes(Run::checkSnapshot);
    if (snapshotIsSound && passes(Run::checkLog)) {
      return true;
    }
    handOver(run);
    boolean safe =
        snapshotIsSound
            ? fresh
            : run.engine().voters().size() > 1
                && await(STEP, () -> seat.survey(run.engine().voters()).canDoWithoutThisNode());
    if (!safe) {
      LOG.warn("The damage stays until the other voters can do without this one");
      return false;
    }
    runner.restart();
    return isWholeAfterRestart();
  }

  private void handOver(Run run) throws IOException {
    Optional<Member> successor =
        run.engine().isLeader() ? seat.survey(run.engine().voters()).soundest() : Optional.empty();
    if (successor.isPresent()) {
      try {
        Waiter.BLOCKING.await(run.leader().handOver(successor.get()));
      } catch (InterruptedIOException e) {
        throw e;
      } catch (IOException e) {
        LOG.info("{} did not take the lead: {}", successor.get(), e.getMessage());
      }
    }
  }

  /** Says whether there now is one that covers all that had committed. */
  private boolean takeSnapshot(Run run) throws IOException {
    Machine machine = run.engine().machine();
    if (!run.engine().isLeader() && !run.hearsLeader()) {
      return false;
    }
    try {
      long change = seat.commit();
      if (!await(STEP, () -> machine.appliedChange() >= change)) {
        return false;
      }
    } catch (NoLeaderException e) {
      LOG.info("The scrub takes no snapshot: {}", e.getMessage());
      return false;
    }
    long applied = machine.getLastAppliedTermIndex().getIndex();
    run.engine().requestSnapshot();
    return await(STEP, () -> machine.snapshotIndex() >= applied || !run.engine().isAlive())
        && run.engine().isAlive();
  }

  private boolean isWholeAfterRestart() throws IOException {
    // What was damaged has been set aside, and a rebuild shows as such.
    damaged = false;
    return isBack() && passes(Run::checkSnapshot) && passes(Run::checkLog);
  }

  private boolean isBack() throws IOException {
    return await(REBUILD, () -> runner.alive().filter(run -> run.rebuild().isEmpty()).isPresent());
  }

  private boolean passes(Check check) throws IOException {
    for (int look = 1; ; look++) {
      try {
        Run run = runner.alive().orElseThrow(() -> new IOException("Raft is restarting"));
        bytes += check.bytes(run);
        return true;
      } catch (DamageException e) {
        if (look == LOOKS) {
          LOG.warn("The scrub of the namespace found that {}", e.getMessage());
          return false;
        }
        pause();
      }
    }
  }

  private static boolean await(Duration patience, Condition condition) throws IOException {
    for (long start = System.nanoTime(); !condition.holds(); pause()) {
      if (System.nanoTime() - start > patience.toNanos()) {
        return false;
      }
    }
    return true;
  }

  private static void pause() throws InterruptedIOException {
    try {
      Thread.sleep(POLL.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while scrubbing the namespace");
    }
  }
}
