package org.coaresfs.node.command;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.admin.StatusReport.Condition;
import org.coaresfs.node.admin.StatusReport.State;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.store.DiskWatch;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** Asks every member at once and bounds each wait, so it answers whoever is down or hung. */
public record Survey(Peers peers, Scheduler scheduler, Member self, KnownView known) {
  /** How long a node may take over a question that needs no disk. */
  static final Duration PATIENCE = Duration.ofMillis(1500);

  public StatusReport.Volume status() throws IOException {
    Assessment found = assess();
    return found.report(!found.view().contains(self.id()));
  }

  Assessment assess() throws IOException {
    Assessment first = assess(known.get());
    return known.get().members().equals(first.view().members()) ? first : assess(known.get());
  }

  private Assessment assess(View view) throws IOException {
    CompletableFuture<List<Sighting>> looks =
        Futures.collect(view.members().stream().map(member -> look(member, view)).toList());
    Votes votes = new RollCall(peers, scheduler, view).take(self);
    List<Sighting> sightings = new ArrayList<>();
    // The stores and Raft share a disk, and either may be the first to find that it hangs.
    for (Sighting seen : Waiter.BLOCKING.await(looks)) {
      if (seen.state() == State.HUNG || votes.has(seen.member(), Condition.HUNG)) {
        votes = votes.with(seen.member(), Condition.HUNG);
        sightings.add(new Sighting(seen.member(), State.HUNG, Optional.empty()));
      } else {
        sightings.add(seen);
      }
    }
    return new Assessment(view, sightings, votes);
  }

  private CompletableFuture<Sighting> look(Member member, View view) {
    CompletableFuture<Boolean> disk = diskAnswers(member);
    // A node whose disk hangs may not describe itself, and its report says why.
    CompletableFuture<Boolean> described =
        peers
            .describe(member)
            .thenAccept(node -> node.view().ifPresent(known::learn))
            .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
            .handle((done, failure) -> failure == null);
    return peers
        .report(member)
        .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .thenCompose(report -> disk.thenApply(answers -> sighting(member, view, report, answers)))
        .exceptionally(
            failure ->
                new Sighting(
                    member,
                    NodeException.is(NodeException.Kind.WRONG_NODE, failure)
                        ? State.REPLACED
                        : State.DOWN,
                    Optional.empty()))
        .thenCombine(described, (seen, learnt) -> seen);
  }

  /** A node of release 0.1.0 cannot be asked. */
  private CompletableFuture<Boolean> diskAnswers(Member member) {
    return peers
        .diskAnswers(member)
        .orTimeout(DiskWatch.HUNG_AFTER.plus(PATIENCE).toMillis(), TimeUnit.MILLISECONDS)
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.INVALID, failure)
                    ? completedFuture(true)
                    : CompletableFuture.failedFuture(failure));
  }

  private static Sighting sighting(
      Member member, View view, NodeReport report, boolean diskAnswers) {
    if (!diskAnswers) {
      return new Sighting(member, State.HUNG, Optional.empty());
    }
    boolean full = report.freeBytes() < view.blockSizes().maxBytes();
    return new Sighting(member, full ? State.FULL : State.UP, Optional.of(report));
  }
}
