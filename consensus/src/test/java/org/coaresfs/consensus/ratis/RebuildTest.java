package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.coaresfs.namespace.client.NoLeaderException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RebuildTest {
  private final List<String> created = new ArrayList<>();
  private TestGroup group;
  private Namespace names;

  @BeforeEach
  void prepare(@TempDir Path root) {
    group = new TestGroup(root);
  }

  @AfterEach
  void stop() throws IOException {
    group.close();
  }

  @ParameterizedTest(name = "the others run the first release: {0}")
  @ValueSource(booleans = {false, true})
  void aFollowerThatLostAllItsFilesGetsThemBackFromTheSameLeader(boolean elders)
      throws IOException {
    found(0, 1, 2);
    int victim = (group.leader() + 1) % 3;
    if (elders) {
      group.elders.addAll(List.of(group.member((victim + 1) % 3), group.member((victim + 2) % 3)));
    }
    group.awaitWhole(victim);
    group.stop(victim);
    Harm.DELETE.apply(group.directory(victim));

    group.start(victim);
    assertThat(group.server(victim).standing().role()).isEqualTo(Standing.Role.REBUILDING);

    assertHasEveryName(victim);
  }

  @Test
  void aVoterThatLostEntriesHelpsNobodyToLeadWhoLacksThem() throws IOException {
    found(0, 1, 2);
    int leader = group.leader();
    int victim = (leader + 1) % 3;
    int laggard = (leader + 2) % 3;
    group.stop(laggard);
    create(5);
    group.awaitWhole(victim);
    group.crash(victim);
    group.stop(leader);
    Harm.DELETE.apply(group.files(victim, "log_inprogress").get(0));

    group.start(victim, laggard);

    assertThatThrownBy(() -> group.client(Duration.ofSeconds(6)).summary().join())
        .hasCauseInstanceOf(NoLeaderException.class);
    assertThat(group.server(victim).standing().role()).isEqualTo(Standing.Role.REBUILDING);
    group.start(leader);
    assertHasEveryName(victim);
  }

  @Test
  void aVoterOnAnOldCopyOfItsFilesHelpsNobodyToLeadWhoLacksTheRest(@TempDir Path old)
      throws IOException {
    turnBackOneAndLeaveOutTwo(old);

    group.start(1, 2);

    assertThatThrownBy(() -> group.client(Duration.ofSeconds(6)).summary().join())
        .hasCauseInstanceOf(NoLeaderException.class);
    group.start(0);
    assertHasEveryName(1);
  }

  @ParameterizedTest(name = "they are at least {0} terms ahead")
  @ValueSource(ints = {0, 1})
  void aVoterWithNamesThatAMajorityHasForgottenDoesNotPassForCurrent(int ahead, @TempDir Path old)
      throws IOException {
    long forgottenTerm = turnBackOneAndLeaveOutTwo(old);
    group.witnesses.remove(group.member(1));
    group.start(1, 2);
    group.awaitWhole(1);
    while (group.server(1).standing().term() < forgottenTerm + ahead) {
      group.stop(1, 2);
      group.start(1, 2);
      group.awaitWhole(1);
    }

    group.start(0);

    TestGroup.until(() -> group.server(0).standing().damaged());
    assertThat(group.server(0).standing().takesPart()).isFalse();
    group.stop(0, 2);
    group.start(0);
    await()
        .during(Duration.ofSeconds(4))
        .atMost(TestGroup.PATIENCE)
        .failFast(() -> group.server(0).isLeader())
        .until(() -> group.server(0).standing().damaged());
  }

  /** Leaves all three stopped, and only node 0 with the last names. Gives the last term. */
  private long turnBackOneAndLeaveOutTwo(Path old) throws IOException {
    found(0, 1, 2);
    group.awaitWhole(1);
    group.stop(0, 1, 2);
    TestGroup.copy(group.directory(1), old);
    group.start(0, 1);
    create(50);
    group.awaitWhole(1);
    group.awaitWhole(0);
    long term = group.server(0).standing().term();
    group.crash(0);
    group.stop(1);
    Harm.DELETE.apply(group.directory(1));
    TestGroup.copy(old, group.directory(1));
    return term;
  }

  @Test
  void twoVotersWithRottenSnapshotsElectTheSoundOne() throws IOException {
    found(0, 1, 2);
    snapshotAndPurge(0, 1, 2);
    group.stop(0, 1, 2);
    rotTables(0);
    rotTables(1);

    group.start(0, 1, 2);

    group.awaitWhole(1);
    assertHasEveryName(0);
  }

  @Test
  void aScrubFindsRotInTheLeaderWhichMendsItFromTheOthers() throws IOException {
    found(0, 1, 2);
    snapshotAndPurge(0, 1, 2);
    int leader = group.leader();
    assertThat(scrub(leader).damaged()).isFalse();
    rotTables(leader);

    assertThat(scrub(leader)).matches(found -> found.damaged() && found.mended());

    assertThat(scrub(leader).damaged()).isFalse();
    assertHasEveryName(leader);
  }

  @Test
  void aRottenSnapshotIsNotSentToAVoterThatNeedsOne() throws IOException {
    found(0, 1, 2);
    int leader = group.leader();
    int laggard = (leader + 1) % 3;
    group.stop(laggard);
    create(20);
    snapshotAndPurge(leader, 3 - leader - laggard);
    rotTables(group.leader());

    group.start(laggard);

    group.awaitWhole(laggard);
    assertThat(scrub(laggard).damaged()).isFalse();
    assertHasEveryName(laggard);
  }

  @Test
  void theOnlyVoterMendsItsLogFromItsState() throws IOException {
    found(0);
    Harm.FLIP.apply(group.files(0, "log_inprogress").get(0));
    Harm.FLIP.apply(group.files(0, "raft-meta.conf").get(0));

    assertThat(scrub(0)).matches(found -> found.damaged() && found.mended());

    group.crash(0);
    group.start(0);
    assertHasEveryName(0);
  }

  @Test
  void theOnlyVoterDoesNotStartWithLessThanItAcknowledged() throws IOException {
    found(0);
    group.crash(0);
    Path segment = group.files(0, "log_inprogress").get(0);
    Harm.FLIP.apply(segment);
    byte[] damaged = Files.readAllBytes(segment);

    assertThatThrownBy(() -> group.start(0))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll(segment + " is damaged", "only voter");
    assertThat(segment).hasBinaryContent(damaged);
  }

  private void found(int... nodes) throws IOException {
    group.snapshotEntries = 1000;
    names = group.found(nodes).namespace();
    create(30);
  }

  private void create(int count) {
    for (int i = 0; i < count; i++) {
      created.add(UUID.randomUUID().toString());
      names.create(at(created.get(created.size() - 1)), FILE, true).join();
    }
  }

  /** Leaves each node a snapshot that its log no longer leads up to. */
  private void snapshotAndPurge(int... nodes) throws IOException {
    group.snapshotEntries = 8;
    group.stop(nodes);
    group.start(nodes);
    TestGroup.until(
        () -> {
          create(3);
          for (int node : nodes) {
            if (!group.files(node, "log_0-").isEmpty()
                || !group.files(node, "log_inprogress_0").isEmpty()) {
              return false;
            }
          }
          return true;
        });
    group.snapshotEntries = 1000;
    group.stop(nodes);
    group.start(nodes);
    Arrays.stream(nodes).forEach(group::awaitWhole);
  }

  private void rotTables(int node) throws IOException {
    Set<Object> seen = new HashSet<>();
    for (Path file : group.files(node, "")) {
      if (file.toString().endsWith(".sst") && seen.add(Files.getAttribute(file, "unix:ino"))) {
        try (RandomAccessFile table = new RandomAccessFile(file.toFile(), "rw")) {
          int first = table.read();
          table.seek(0);
          table.write(first ^ 1);
        }
      }
    }
    assertThat(seen).isNotEmpty();
  }

  private Findings scrub(int node) {
    return Findings.of(group.member(node), group).join();
  }

  /** Makes the node the only voter, so that the listing is its own. */
  private void assertHasEveryName(int node) {
    group.awaitWhole(node);
    group.reconfigure(node);
    assertThat(names.list(InodeId.ROOT, 0, Integer.MAX_VALUE).join().entries())
        .map(entry -> entry.name().toUtf8())
        .containsExactlyElementsOf(created);
  }
}
