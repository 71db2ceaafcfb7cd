package org.coaresfs.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.OrderedLog;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.scenario.Tally;
import org.junit.jupiter.api.Test;

/**
 * Takes one rule out of the protocol at the nodes' door or disks, and expects some seed to show it.
 */
class BrokenProtocolTest {
  private static final int SEEDS = 2000;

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
        .satisfies(failure -> assertThat(propertyOf(failure)).isIn((Object[]) properties));
  }

  /** The collector may be the first to miss a live block, and fails the run in its own words. */
  private static String propertyOf(Throwable failure) {
    if (failure instanceof Violation violation) {
      return violation.property();
    }
    return failure instanceof BlockMissingException ? "durability" : failure.toString();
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
        Simulation.REGISTERS, BrokenProtocolTest::neverSeal, "linearizability", "consolidation");
  }

  /** Each node keeps a replica in every view that it has been in, which takes that view's puts. */
  private static void neverSeal(Cluster cluster) {
    Map<String, Replica> unsealed = new HashMap<>();
    cluster
        .network()
        .tamper(
            (call, door) -> {
              if (call.to().equals(OrderedLog.NAME)) {
                return door.handle(call.request());
              }
              SimulatedNode node = cluster.node(call.to());
              long own = node.replica().view().map(View::revision).orElse(0L);
              unsealed.computeIfAbsent(node.name() + own, key -> node.openReplica());
              Replica former = null;
              if (call.request() instanceof Request.PutStrict
                  || call.request() instanceof Request.PutElement) {
                long revision = ((Request.InView) call.request()).revision();
                former = revision < own ? unsealed.get(node.name() + revision) : null;
              }
              return (former != null ? former : door).handle(call.request());
            });
  }

  @Test
  void withDisksThatAnswerASyncEarlyTheCheckerFindsALostWrite() {
    assertCaught(
        Simulation.REGISTERS,
        cluster -> cluster.nodes().forEach(node -> node.registers().answerSyncsEarly()),
        "linearizability",
        "consolidation",
        "continuity");
  }

  @Test
  void ifRenewalsOmitTheOpenFilesOneIsReclaimed() {
    assertCaught(
        Simulation.FILES,
        rewritingSubmissions(
            sent ->
                sent.command() instanceof Command.Renew renew
                    ? new Submission(
                        sent.client(),
                        sent.serial(),
                        sent.floor(),
                        sent.time(),
                        new Command.Renew(withNothingOpen(renew.renewal())))
                    : sent),
        "reclaiming");
  }

  private static Renewal withNothingOpen(Renewal sent) {
    return new Renewal(sent.session(), sent.first(), sent.seenIndex(), sent.epoch(), List.of());
  }

  @Test
  void withoutSerialsACommandTakesEffectTwice() {
    AtomicLong clients = new AtomicLong();
    assertCaught(
        Simulation.FILES,
        rewritingSubmissions(
            sent -> new Submission(clients.incrementAndGet(), 1, 1, sent.time(), sent.command())),
        "exactly once");
  }

  private static Consumer<Cluster> rewritingSubmissions(UnaryOperator<Submission> change) {
    return rewriting(
        request -> {
          if (request instanceof Request.ServiceCall call && call.service() == Service.CONSENSUS) {
            Call.Envelope sent = Call.Envelope.decode(call.payload());
            if (sent.call() instanceof Call.Submit submit) {
              Call changed = new Call.Submit(change.apply(submit.submission()));
              return new Request.ServiceCall(
                  Service.CONSENSUS, new Call.Envelope(sent.revision(), changed).encode());
            }
          }
          return request;
        });
  }

  @Test
  void aCollectorThatIsNotToldOfVersionsSweepsHistory() {
    Bytes pastTheEnd = Bytes.wrap(new byte[] {-1});
    assertCaught(
        Simulation.FILES,
        askingInstead(PastQuery.AllVersions.class, new PastQuery.AllVersions(pastTheEnd)),
        "durability");
  }

  /** The checker's own questions do not cross the network. */
  private static Consumer<Cluster> askingInstead(Class<?> kind, PastQuery other) {
    return cluster ->
        cluster
            .network()
            .tamper(
                (call, node) -> {
                  if (call.request() instanceof Request.ServiceCall service
                      && service.service() == Service.CONSENSUS) {
                    Call.Envelope sent = Call.Envelope.decode(service.payload());
                    if (sent.call() instanceof Call.Ask ask
                        && ask.query() instanceof Query.OnPast past
                        && kind.isInstance(past.query())) {
                      Call changed = new Call.Ask(new Query.OnPast(other), ask.throughLog());
                      return node.handle(
                          new Request.ServiceCall(
                              Service.CONSENSUS,
                              new Call.Envelope(sent.revision(), changed).encode()));
                    }
                  }
                  return node.handle(call.request());
                });
  }

  @Test
  void ifPutsGoOnWhileACutIsDecidedASnapshotIsNoMoment() {
    assertCaught(Simulation.FILES, BrokenProtocolTest::neverStandStill, "snapshot");
  }

  /** A second replica over a node's disks knows of no standstill. */
  private static void neverStandStill(Cluster cluster) {
    cluster
        .network()
        .tamper(
            (call, door) -> {
              CompletableFuture<Reply> inTurn = door.handle(call.request());
              return call.request() instanceof Request.PutStrict
                  ? cluster.node(call.to()).openReplica().handle(call.request())
                  : inTurn;
            });
  }

  @Test
  void ifCollectionOverlooksTheSnapshotsOneLosesABlock() {
    assertCaught(Simulation.FILES, rewriting(BrokenProtocolTest::withNoSnapshots), "durability");
  }

  private static Request withNoSnapshots(Request request) {
    if (request instanceof Request.ServiceCall call
        && call.service() == Service.CONSENSUS
        && Call.Envelope.decode(call.payload()).call() instanceof Call.Ask ask
        && ask.throughLog()
        && ask.query() instanceof Query.OnPast past
        && past.query() instanceof PastQuery.SnapshotsAfter) {
      Query none = new Query.OnPast(new PastQuery.SnapshotsAfter(Integer.MAX_VALUE));
      return new Request.ServiceCall(
          Service.CONSENSUS, new Call.Envelope(0, new Call.Ask(none, true)).encode());
    }
    return request;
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
