package org.coaresfs.node.command;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coaresfs.consensus.ratis.Standing;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** Commits an entry, and sees which voters apply it. It is used once, by one thread. */
final class RollCall {
  /** How long after the commit a voter may apply it without counting as behind. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  private static final Duration FIRST_PAUSE = Duration.ofMillis(10);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(200);

  private final Peers peers;
  private final Scheduler scheduler;
  private final View view;
  private final Roll roll;

  RollCall(Peers peers, Scheduler scheduler, View view) {
    this.peers = peers;
    this.scheduler = scheduler;
    this.view = view;
    this.roll = new Roll(view);
  }

  /** The asking node may be the only one to know of voters that are no longer members. */
  Votes take(Member self) throws IOException {
    CommitProbe probe = new CommitProbe(peers.transport(), scheduler);
    view.members().forEach(probe::include);
    ask(Stream.concat(view.members().stream(), Stream.of(self).filter(this::isNoMember)).toList());
    List<Member> others = voters().filter(voter -> !roll.hasAsked(voter)).toList();
    voters().filter(this::isNoMember).forEach(probe::include);
    ask(others);
    if (roll.votes().isHopeless()) {
      probe.giveUp();
    }
    Optional<CommitProbe.Commit> commit = Waiter.BLOCKING.await(probe.result());
    commit.ifPresent(roll::committed);
    askVoters();
    if (commit.isPresent()) {
      awaitFollowers(commit.get().leader());
    }
    return roll.votes();
  }

  private void awaitFollowers(Member leader) throws IOException {
    long start = scheduler.nanoTime();
    Duration pause = FIRST_PAUSE;
    while (!late().isEmpty() && scheduler.nanoTime() - start < GRACE.toNanos()) {
      CommitProbe nudge = new CommitProbe(peers.transport(), scheduler);
      // News of how far an elder has come travels only with further entries.
      if (late().stream().anyMatch(roll::isElder)) {
        nudge.include(leader);
      }
      sleep(pause);
      nudge.giveUp();
      pause = pause.compareTo(LONGEST_PAUSE) < 0 ? pause.multipliedBy(2) : pause;
      askVoters();
    }
  }

  /** The scheduler's timers end with the node, and would leave this thread waiting. */
  private static void sleep(Duration pause) throws IOException {
    Waiter.BLOCKING.await(
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, pause.toMillis(), TimeUnit.MILLISECONDS));
  }

  private List<Member> late() {
    return roll.votes().voters().stream()
        .filter(
            voter ->
                voter.condition() == Condition.BEHIND
                    || voter.condition() == Condition.LEADERLESS
                    || (voter.condition() == Condition.DOWN && !roll.hasAsked(voter.member())))
        .map(Votes.Voter::member)
        .toList();
  }

  private boolean isNoMember(Member node) {
    return !view.contains(node.id());
  }

  private Stream<Member> voters() {
    return roll.votes().voters().stream().map(Votes.Voter::member);
  }

  private void askVoters() throws IOException {
    ask(voters().filter(voter -> !roll.isSilent(voter)).toList());
  }

  /** The answers are noted on this thread. */
  private void ask(List<Member> nodes) throws IOException {
    Waiter.BLOCKING
        .await(Futures.collect(nodes.stream().map(this::question).toList()))
        .forEach(Runnable::run);
  }

  private CompletableFuture<Runnable> question(Member node) {
    return Standing.of(node, peers.transport())
        .<Runnable>thenApply(standing -> () -> roll.heard(node.id(), standing))
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.INVALID, failure)
                    ? peers
                        .report(node)
                        .thenApply(report -> () -> roll.heardElder(node.id(), report.voters()))
                    : completedFuture(() -> roll.heardNothing(node.id())))
        .orTimeout(Survey.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(failure -> () -> roll.heardNothing(node.id()));
  }
}
