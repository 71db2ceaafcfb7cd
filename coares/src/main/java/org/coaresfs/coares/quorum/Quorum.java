package org.coaresfs.coares.quorum;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Gathers one answer from each of enough nodes. A {@link Setback} from any ends it at once. The
 * tallies are guarded by this, and the result completes outside that lock.
 */
public final class Quorum<R> {
  /** How long a healthy node may lag the quorum before a thorough round goes on without it. */
  private static final Duration LINGER = Duration.ofMillis(500);

  /** What the node at a position of the group answered. */
  public record Answer<R>(int position, R value) {}

  private final Nodes nodes;
  private final List<Member> group;
  private final int needed;
  private final boolean thorough;
  private final CompletableFuture<List<Answer<R>>> result = new CompletableFuture<>();
  private final List<Answer<R>> answers = new ArrayList<>();
  private final List<Throwable> failures = new ArrayList<>();
  private final List<Member> silent;

  private Quorum(Nodes nodes, List<Member> group, int needed, boolean thorough) {
    this.nodes = nodes;
    this.group = group;
    this.needed = needed;
    this.thorough = thorough;
    this.silent = new ArrayList<>(group);
  }

  /** Calls each position of the group, and gives the first {@code needed} answers. */
  public static <R> CompletableFuture<List<Answer<R>>> first(
      Nodes nodes, List<Member> group, int needed, IntFunction<CompletableFuture<R>> call) {
    return new Quorum<R>(nodes, group, needed, false).start(call);
  }

  /**
   * Also waits a little for the other healthy nodes. That holds a stream of writes to the pace of
   * the whole group, so that none of it falls behind and needs repair.
   */
  public static <R> CompletableFuture<List<Answer<R>>> thorough(
      Nodes nodes, List<Member> group, int needed, IntFunction<CompletableFuture<R>> call) {
    return new Quorum<R>(nodes, group, needed, true).start(call);
  }

  private CompletableFuture<List<Answer<R>>> start(IntFunction<CompletableFuture<R>> call) {
    for (int i = 0; i < group.size(); i++) {
      int position = i;
      call.apply(position)
          .whenComplete(
              (value, failure) ->
                  (failure == null
                          ? answered(position, value)
                          : failed(position, Futures.cause(failure)))
                      .run());
    }
    return result;
  }

  private synchronized Runnable answered(int position, R value) {
    silent.remove(group.get(position));
    answers.add(new Answer<>(position, value));
    if (answers.size() == needed && !isSatisfied()) {
      Scheduler.Alarm linger = nodes.scheduler().schedule(LINGER, () -> stopLingering().run());
      result.whenComplete((all, failure) -> linger.cancel());
    }
    return verdict();
  }

  private synchronized Runnable failed(int position, Throwable failure) {
    silent.remove(group.get(position));
    failures.add(failure);
    return failure instanceof Setback && answers.size() < needed
        ? () -> result.completeExceptionally(failure)
        : verdict();
  }

  private synchronized Runnable stopLingering() {
    silent.forEach(nodes::suspect);
    silent.clear();
    return verdict();
  }

  private boolean isSatisfied() {
    return answers.size() >= needed && (!thorough || silent.stream().allMatch(nodes::isSuspect));
  }

  private Runnable verdict() {
    if (result.isDone()) {
      return () -> {};
    } else if (isSatisfied()) {
      List<Answer<R>> gathered = List.copyOf(answers);
      return () -> result.complete(gathered);
    } else if (failures.size() > group.size() - needed) {
      Throwable failure = explanation();
      return () -> result.completeExceptionally(failure);
    }
    return () -> {};
  }

  private Throwable explanation() {
    String reasons =
        failures.stream().map(Throwable::getMessage).distinct().collect(Collectors.joining("; "));
    // With one node full and another down, waiting would only turn a clear error into a late one.
    if (failures.stream()
        .anyMatch(failure -> NodeException.is(NodeException.Kind.NO_SPACE, failure))) {
      return new NoSpaceException(reasons);
    }
    return failures.stream()
        .filter(failure -> !(failure instanceof NodeException))
        .findFirst()
        .orElseGet(
            () ->
                new UnavailableException(
                    "fewer than " + needed + " of " + group.size() + " nodes answer: " + reasons));
  }
}
