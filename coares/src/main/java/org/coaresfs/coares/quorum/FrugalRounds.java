package org.coaresfs.coares.quorum;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.coaresfs.coares.quorum.Quorum.Answer;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Scheduler;

/**
 * Rounds that change nothing, and so call no more nodes than they need. Now and then one calls the
 * whole group, and those that answer first are preferred until the next. Thread-safe.
 */
public final class FrugalRounds {
  /** How long the preferred nodes may take before the others are called too. */
  private static final Duration HEDGE = Duration.ofMillis(250);

  private static final int ROUNDS_PER_RACE = 32;

  private final Nodes nodes;
  private final AtomicLong rounds = new AtomicLong();

  /** The round in which each node was last among the first to answer. */
  private final Map<NodeId, Long> lastWin = new ConcurrentHashMap<>();

  FrugalRounds(Nodes nodes) {
    this.nodes = nodes;
  }

  /** Gives what {@link Quorum#first} would. */
  public <R> CompletableFuture<List<Answer<R>>> first(
      List<Member> group, int needed, IntFunction<CompletableFuture<R>> call) {

    long round = rounds.getAndIncrement();
    if (round % ROUNDS_PER_RACE != 0) {
      return callPreferred(group, needed, call);
    }
    return Quorum.first(nodes, group, needed, call)
        .thenApply(
            answers -> {
              answers.forEach(answer -> lastWin.put(group.get(answer.position()).id(), round));
              return answers;
            });
  }

  void forgetAllBut(View view) {
    lastWin.keySet().removeIf(node -> !view.contains(node));
  }

  private <R> CompletableFuture<List<Answer<R>>> callPreferred(
      List<Member> group, int needed, IntFunction<CompletableFuture<R>> call) {
    List<Integer> preferred = preferred(group, needed);
    CompletableFuture<Void> widened = new CompletableFuture<>();
    CompletableFuture<Void> late = new CompletableFuture<>();
    Scheduler.Alarm hedge = nodes.scheduler().schedule(HEDGE, () -> late.complete(null));
    IntFunction<CompletableFuture<R>> frugalCall =
        position -> {
          if (!preferred.contains(position)) {
            return widened.thenCompose(now -> call.apply(position));
          }
          CompletableFuture<R> answer = call.apply(position);
          answer.whenComplete(
              (value, failure) -> {
                if (failure != null) {
                  widened.complete(null);
                }
              });
          late.thenRun(
              () -> {
                if (!answer.isDone()) {
                  nodes.suspect(group.get(position));
                  widened.complete(null);
                }
              });
          return answer;
        };
    return Quorum.first(nodes, group, needed, frugalCall)
        .whenComplete((answers, failure) -> hedge.cancel());
  }

  /** The scores are taken once, since other threads change them. */
  private List<Integer> preferred(List<Member> group, int needed) {
    long[] scores =
        group.stream()
            .mapToLong(node -> nodes.isSuspect(node) ? -2 : lastWin.getOrDefault(node.id(), -1L))
            .toArray();
    return IntStream.range(0, scores.length)
        .boxed()
        .sorted(Comparator.comparingLong(position -> -scores[position]))
        .limit(needed)
        .toList();
  }
}
