package org.coaresfs.simulator;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.scenario.Tally;
import org.junit.jupiter.api.Test;

/** Takes one rule out of the protocol at the nodes' door, and expects some seed to show it. */
class BrokenProtocolTest {
  private static final int SEEDS = 500;

  private static void assertCaught(
      Simulation simulation, Consumer<Cluster> sabotage, String... properties) {
    assertThatThrownBy(
            () -> {
              for (long seed = 1; seed <= SEEDS; seed++) {
                simulation.run(seed, new Tally(), sabotage);
              }
            })
        .hasMessageMatching("(?s)seed \\d+ failed.*")
        .cause()
        .isInstanceOfSatisfying(
            Violation.class, v -> assertThat(v.property()).isIn((Object[]) properties));
  }

  private static Consumer<Cluster> rewriting(UnaryOperator<Request> change) {
    return cluster ->
        cluster.network().tamper((call, node) -> node.handle(change.apply(call.request())));
  }

  @Test
  void withoutClaimsTheCheckerFindsALostWrite() {
    assertCaught(
        Simulation.REGISTERS,
        rewriting(BrokenProtocolTest::withoutClaim),
        "linearizability",
        "consolidation");
  }

  private static Request withoutClaim(Request request) {
    if (request instanceof Request.GetStrict get) {
      return new Request.GetStrict(
          get.revision(), get.configuration(), get.key(), Tag.ZERO, get.cached());
    } else if (request instanceof Request.PutStrict put) {
      return new Request.PutStrict(put.revision(), put.key(), put.tag(), Tag.ZERO, put.value());
    }
    return request;
  }

  @Test
  void withoutTheSealTheCheckerFindsAWriteLeftBehind() {
    assertCaught(
        Simulation.REGISTERS,
        BrokenProtocolTest::neverSealTheFirstView,
        "linearizability",
        "consolidation");
  }

  /** A second replica on each node's disks, which hears of no view, takes the old view's puts. */
  private static void neverSealTheFirstView(Cluster cluster) {
    Map<String, Replica> unsealed = new HashMap<>();
    cluster.currentNodes().forEach(node -> unsealed.put(node.name(), node.openReplica()));
    cluster
        .network()
        .tamper(
            (call, node) -> {
              boolean oldPut =
                  call.request() instanceof Request.PutStrict put && put.revision() == 1;
              return (oldPut ? unsealed.get(call.to()) : node).handle(call.request());
            });
  }

  @Test
  void withAnswersAheadOfTheDiskTheCheckerFindsALostWrite() {
    assertCaught(
        Simulation.REGISTERS,
        cluster ->
            cluster
                .network()
                .tamper(
                    (call, node) -> {
                      CompletableFuture<Reply> synced = node.handle(call.request());
                      return call.request() instanceof Request.PutElement
                              && !synced.isDone()
                              && cluster
                                  .node(call.to())
                                  .replica()
                                  .view()
                                  .map(View::revision)
                                  .equals(Optional.of(((Request.InView) call.request()).revision()))
                          ? completedFuture(new Reply.Done())
                          : synced;
                    }),
        "linearizability",
        "consolidation");
  }

  @Test
  void withoutRestampingCollectionSweepsALiveBlock() {
    assertCaught(
        Simulation.FILES,
        rewriting(
            request ->
                request instanceof Request.HaveFragments have
                    ? new Request.HaveFragments(have.revision(), have.ids(), false)
                    : request),
        "durability");
  }
}
