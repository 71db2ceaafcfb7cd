package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Has the voters follow the members, while this server leads. Its steps belong to one thread. */
final class VoterMover {
  private static final Logger LOG = LoggerFactory.getLogger(VoterMover.class);

  /** How long to leave a wanted member that does not answer before asking it again. */
  private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(2);

  /**
   * What was reached for a configuration in a term. With {@code whole}, every wanted member
   * answered.
   */
  private record Reached(
      long term, long configuration, boolean moved, boolean whole, long atNanos) {}

  private final NodeId self;
  private final Engine engine;
  private final Appender appender;
  private final Transport transport;
  private volatile Reached reached = new Reached(-1, -1, false, false, 0);

  VoterMover(NodeId self, Engine engine, Appender appender, Transport transport) {
    this.self = self;
    this.engine = engine;
    this.appender = appender;
    this.transport = transport;
  }

  /** The index of the configuration whose members are the only voters, or -1. */
  long movedTo() {
    Reached last = reached;
    return last.moved() && last.term() == engine.term() ? last.configuration() : -1;
  }

  /** Whether the voters may have to change. Any thread may ask. */
  boolean isDue(View view) {
    Reached last = reached;
    return last.term() != engine.term()
        || last.configuration() != view.current().index()
        || (!(last.moved() && last.whole()) && System.nanoTime() - last.atNanos() >= RETRY_NANOS);
  }

  /** Takes steps until none is left. After a failure, the next call begins again. */
  void follow(View view) throws IOException {
    Configuration configuration = view.current();
    long term = engine.term();
    List<Member> wanted = VoterPlan.wanted(configuration);
    List<Address> taken =
        engine.voters().stream()
            .filter(voter -> !wanted.contains(voter))
            .map(Member::address)
            .toList();
    Set<NodeId> alive = probe(view, wanted);
    while (engine.isLeader() && engine.hasSettledVoters()) {
      // Relying on a voter that is far behind would hold up every change until it has caught up.
      Set<NodeId> able = new HashSet<>(alive);
      engine.laggards().forEach(able::remove);
      VoterPlan.Step step = VoterPlan.next(self, engine.voters(), wanted, able);
      LOG.debug("Voters: {}", step);
      if (step instanceof VoterPlan.Rest rest) {
        boolean whole = wanted.stream().allMatch(member -> alive.contains(member.id()));
        reached = new Reached(term, configuration.index(), rest.moved(), whole, System.nanoTime());
        return;
      } else if (step instanceof VoterPlan.HandOver handOver) {
        Waiter.BLOCKING.await(appender.handOver(handOver.successor()));
        return;
      }
      Waiter.BLOCKING.await(engine.setVoters(((VoterPlan.SetVoters) step).voters()));
      // The voter that has gone may have stood in the way of a new node at its address.
      alive.addAll(
          enlist(
              view,
              wanted.stream()
                  .filter(
                      member -> !alive.contains(member.id()) && taken.contains(member.address()))
                  .toList()));
    }
  }

  private Set<NodeId> probe(View view, List<Member> wanted) throws IOException {
    List<Member> surplus =
        engine.voters().stream().filter(voter -> !wanted.contains(voter)).toList();
    CompletableFuture<List<NodeId>> answering =
        answering(surplus, member -> transport.call(member, new Request.Describe()));
    Set<NodeId> alive = new HashSet<>(enlist(view, wanted));
    alive.addAll(Waiter.BLOCKING.await(answering));
    return alive;
  }

  /**
   * Has members start their Raft servers. Ratis does not check whom a call is meant for, so a node
   * with an emptied disk starts its server only when no voter has its address: it cannot answer for
   * its former self.
   */
  private List<NodeId> enlist(View view, List<Member> members) throws IOException {
    List<Member> voters = engine.voters();
    List<Member> clear =
        members.stream()
            .filter(
                member ->
                    voters.stream()
                        .noneMatch(
                            voter ->
                                voter.address().equals(member.address()) && !voter.equals(member)))
            .toList();
    Bytes enlist = new Call.Envelope(view.revision(), new Call.Enlist()).encode();
    return Waiter.BLOCKING.await(
        answering(
            clear,
            member ->
                transport
                    .call(member, new Request.Learn(view))
                    .thenCompose(done -> transport.call(member, Service.CONSENSUS, enlist))));
  }

  private CompletableFuture<List<NodeId>> answering(
      List<Member> members, Function<Member, CompletableFuture<?>> call) {
    List<CompletableFuture<Optional<NodeId>>> answers = new ArrayList<>();
    for (Member member : members) {
      CompletableFuture<?> answer =
          member.id().equals(self) ? completedFuture(null) : call.apply(member);
      answers.add(
          answer.handle(
              (done, failure) -> {
                if (failure != null) {
                  LOG.debug("{} cannot vote now: {}", member, Futures.cause(failure).getMessage());
                }
                return failure == null ? Optional.of(member.id()) : Optional.empty();
              }));
    }
    return Futures.collect(answers)
        .thenApply(all -> all.stream().flatMap(Optional::stream).toList());
  }
}
