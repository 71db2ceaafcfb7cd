package org.coaresfs.consensus.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Starts a group on what a crash has left. */
record Restart(Path run, Voters voters, int victim) {
  /** Time for an election that should not succeed. */
  private static final Duration TEMPTATION = Duration.ofSeconds(3);

  /**
   * The victim must form a majority with this one voter, and then lead with all that was promised.
   */
  void withOnly(int partner) throws IOException {
    Receipts before = Receipts.in(run);
    voters.start(List.of(victim, partner));
    assertLeadsWith(before);
  }

  /**
   * A victim that has lost what it had synced may wait for the third voter, but must not mislead.
   */
  void withBoth(int first) throws IOException {
    Receipts before = Receipts.in(run);
    voters.start(List.of(victim, first));
    voters.client(TEMPTATION).summary().exceptionally(expected -> null).join();
    voters.start(Voters.others(victim).stream().filter(node -> node != first).toList());
    voters.awaitCaughtUp(victim);
    assertLeadsWith(before);
  }

  /** For the recorder: the victim recovers, and takes part in a change. */
  void recover() throws IOException {
    voters.start(Voters.ALL);
    voters.awaitLeader();
    voters.awaitCaughtUp(victim);
    voters.create("recovered").join();
    voters.awaitCaughtUp(victim);
  }

  private void assertLeadsWith(Receipts before) throws IOException {
    long term = voters.standing(voters.awaitLeader()).term();
    long inode = voters.create("afterwards").join();
    voters.leaveAllTo(victim);
    Receipts.in(run).assertKeptBy(voters.names());
    assertThat(inode).as("the next inode").isGreaterThan(before.lastInode());
    assertThat(term).as("the next leader's term").isGreaterThan(before.lastTerm());
  }
}
