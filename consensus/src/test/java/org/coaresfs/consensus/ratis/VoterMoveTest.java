package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.protocol.time.Futures;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VoterMoveTest {
  private TestGroup group;

  @BeforeEach
  void prepare(@TempDir Path root) {
    group = new TestGroup(root);
    group.snapshotEntries = 200;
  }

  @AfterEach
  void stop() throws IOException {
    group.close();
  }

  @Test
  void votersMoveOntoNewNodesAndBackUnderChanges() throws IOException {
    Namespace names = group.found(0, 1, 2).namespace();
    AtomicBoolean moving = new AtomicBoolean(true);
    AtomicInteger made = new AtomicInteger();
    CompletableFuture<Void> changes =
        Futures.repeat(
            () ->
                names
                    .create(at("f" + made.incrementAndGet()), FILE, true)
                    .thenApply(change -> moving.get()));
    TestGroup.until(() -> made.get() > 250);
    group.start(3, 4, 5);

    group.reconfigure(3, 4, 5);
    group.awaitVoters(3, 4, 5);
    group.stop(2);
    group.start(2);
    group.reconfigure(0, 1, 2);
    group.awaitVoters(0, 1, 2);
    group.stop(3, 4, 5);

    moving.set(false);
    changes.join();
    assertThat(names.inodeCount().join()).isEqualTo(1 + made.get());
  }

  @Test
  void aMoveSurvivesTheDeathOfItsLeader() throws IOException {
    Namespace names = group.found(0, 1, 2).namespace();
    names.create(at("kept"), FILE, true).join();
    group.start(3, 4, 5);
    int leader = group.leader();

    group.decide(3, 4, 5);
    TestGroup.until(() -> group.server(leader).voters().size() != 3 || group.leader() != leader);
    group.stop(leader);

    group.awaitVoters(3, 4, 5);
    assertThat(refusal(names.lookup(at("kept")))).isEmpty();
  }

  @Test
  void anEmptiedNodeVotesOnlyUnderItsNewIdentity() throws IOException {
    Namespace names = group.found(0, 1, 2).namespace();
    names.create(at("kept"), FILE, true).join();
    group.stop(2);
    group.wipe(2);
    group.start(2);
    names.create(at("later"), FILE, true).join();
    assertThat(group.server(2).voters()).isEmpty();

    group.reconfigure(0, 1, 2);
    group.awaitVoters(0, 1, 2);
    group.stop(0);

    assertThat(refusal(names.unlink(at("kept")))).isEmpty();
  }

  @Test
  void aSingleVoterHandsOverToAnother() throws IOException {
    Namespace names = group.found(0).namespace();
    names.create(at("kept"), FILE, true).join();
    group.start(1);

    group.reconfigure(1);
    group.stop(0);

    assertThat(refusal(names.unlink(at("kept")))).isEmpty();
  }
}
