package org.coaresfs.simulator.schedules;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.reconfig.Supervisor;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ResumedTransferTest extends Story {
  private static final int KEYS = 200;

  private final List<Bytes> values = new ArrayList<>();

  /** The files' registers and the blocks that the driver named "heir" has moved. */
  private final Set<RegisterKey> movedRegisters = new HashSet<>();

  private final Set<BlockId> movedBlocks = new HashSet<>();

  @BeforeEach
  void registersAndBlocks() {
    volumeOn("abc", THREE_COPIES);
    Client writer = cluster.client("writer");
    await(writer.coares().coverable(KEY).cvrWrite(Tag.ZERO, Bytes.utf8("coverable")));
    for (int i = 0; i < KEYS; i++) {
      values.add(randomBytes(20));
      upload(writer, values.get(i));
      StrictRegister register = writer.coares().strict(RegisterKey.of(i));
      await(register.cvrWrite(register.prepare(Version.NONE, values.get(i))));
    }
    cluster
        .network()
        .observe(
            call -> {
              if (call.from().equals("heir")
                  && call.request() instanceof Request.PutStrict put
                  && put.key().number().isPresent()) {
                movedRegisters.add(put.key());
              } else if (call.from().equals("heir")
                  && call.request() instanceof Request.HaveFragments have) {
                have.ids().forEach(id -> movedBlocks.add(id.block()));
              }
            },
            (call, reply) -> {});
  }

  /** Drives slowly enough to note its place after each batch, and is killed at some point. */
  private void driveAndDie(View proposed, Predicate<Supervisor.Progress> when) {
    Client driver = cluster.client("doomed");
    CompletableFuture<Void> reached = new CompletableFuture<>();
    driver
        .reconfigurer()
        .complete(
            proposed,
            new Supervisor() {
              @Override
              public CompletableFuture<Void> onProgress(Progress progress) {
                if (when.test(progress)) {
                  reached.complete(null);
                  return new CompletableFuture<>();
                }
                return driver.process().delay(Duration.ofSeconds(1));
              }

              @Override
              public CompletableFuture<Void> onUnreadable(Set<BlockId> blocks) {
                throw new AssertionError("it should have died before");
              }
            });
    await(reached);
    driver.crash();
  }

  private void inherit(View proposed, Supervisor supervisor) {
    await(
        cluster
            .client("heir", Duration.ofSeconds(5))
            .reconfigurer()
            .complete(proposed, supervisor));
    settle();
  }

  private void inheritAndCheck(View proposed) {
    inherit(proposed, cluster.carefulOperator());
    assertThat(cluster.consensus().decided().current()).isEqualTo(proposed.newest());
    cluster.nodes("abc").forEach(SimulatedNode::crash);
    Client reader = cluster.client("reader");
    assertThat(await(reader.coares().coverable(KEY).cvrRead()).value())
        .isEqualTo(Bytes.utf8("coverable"));
    for (int i = 0; i < KEYS; i++) {
      assertThat(await(reader.coares().strict(RegisterKey.of(i)).read()).payload())
          .isEqualTo(values.get(i));
      assertThat(await(reader.coares().blocks().get(BlockId.of(values.get(i)))))
          .isEqualTo(values.get(i));
    }
  }

  @Test
  void anotherDriverGoesOnAmongTheRegisters() {
    View proposed = propose("def", THREE_COPIES);
    driveAndDie(proposed, progress -> progress.registers() == 128);

    inheritAndCheck(proposed);

    assertThat(movedRegisters).hasSize(KEYS - 128);
    assertThat(movedBlocks).hasSize(KEYS);
  }

  @Test
  void thePlaceOutlastsAPowerCutOfAllNodesAndOneThatStaysDown() {
    View proposed = propose("def", THREE_COPIES);
    driveAndDie(proposed, progress -> progress.blocks() == 96);
    cluster.nodes().forEach(SimulatedNode::crash);
    cluster.nodes("abcde").forEach(SimulatedNode::start);

    inheritAndCheck(proposed);

    assertThat(movedRegisters).isEmpty();
    assertThat(movedBlocks).hasSize(KEYS - 96);
  }

  @Test
  void theSameMembersProposedAgainStartAtTheBeginning() {
    View abandoned = propose("def", THREE_COPIES);
    driveAndDie(abandoned, progress -> progress.blocks() == 96);

    inheritAndCheck(
        await(
            cluster
                .client("admin")
                .reconfigurer()
                .replacePending(abandoned, cluster.members("def"), THREE_COPIES)));

    assertThat(movedRegisters).hasSize(KEYS);
    assertThat(movedBlocks).hasSize(KEYS);
  }

  @Test
  void thePlaceOfAFinishedChangeMeansNothingToTheNext() {
    View first = propose("abc", Scheme.erasureCoded(2, 1));
    driveAndDie(first, progress -> progress.blocks() == 96);
    complete(first);

    inheritAndCheck(propose("def", THREE_COPIES));

    assertThat(movedRegisters).hasSize(KEYS);
  }

  @Test
  void whatWentToANodeThatWasEmptiedSinceIsMovedAgain() {
    View proposed = propose("def", THREE_COPIES);
    cluster.node("e").crash();
    driveAndDie(proposed, progress -> progress.blocks() == 96);
    cluster.node("e").start();
    cluster.node("f").crash();
    cluster
        .network()
        .listen(
            new SimulatedProcess(cluster.loop(), "f"),
            new NodeId(2),
            request -> failedFuture(new AssertionError("meant for another node")));

    inheritAndCheck(proposed);

    assertThat(values)
        .allMatch(value -> cluster.node("e").blocks().fragmentsOf(BlockId.of(value)).size() == 1);
    assertThat(movedRegisters).hasSize(KEYS);
  }

  @Test
  void nothingIsFinalizedWhileTheOnlyNewCopiesAreAway() {
    View proposed = propose("def", Scheme.replica(1));
    driveAndDie(proposed, progress -> progress.blocks() == KEYS);

    for (SimulatedNode node : cluster.nodes("def")) {
      node.crash();
      assertThatThrownBy(() -> inherit(proposed, cluster.carefulOperator()))
          .hasCauseInstanceOf(UnavailableException.class);
      node.start();
    }

    inheritAndCheck(proposed);
  }

  @Test
  void aBlockThatTheFirstDriverCouldNotReadIsNotForgotten() {
    Bytes lost = values.stream().min(Comparator.comparing(BlockId::of)).orElseThrow();
    reconfigure("abc", Scheme.erasureCoded(2, 1));
    for (SimulatedNode node : cluster.nodes("ab")) {
      node.blocks()
          .fragmentsOf(BlockId.of(lost))
          .keySet()
          .forEach(id -> node.blocks().delete(id, Long.MAX_VALUE));
    }
    View proposed = propose("def", THREE_COPIES);
    driveAndDie(proposed, progress -> progress.blocks() == 96);
    Set<BlockId> reported = new HashSet<>();

    inherit(
        proposed,
        blocks -> {
          reported.addAll(blocks);
          return completedFuture(null);
        });

    assertThat(reported).containsExactly(BlockId.of(lost));
    assertThat(movedBlocks).hasSize(KEYS - 96 + 1);
  }
}
