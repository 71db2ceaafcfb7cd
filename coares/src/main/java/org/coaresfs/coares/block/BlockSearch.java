package org.coaresfs.coares.block;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to read a block, or a range of a replica. It asks as few nodes as it can, and another
 * whenever one fails or lags. Its state is guarded by this; calls are made outside that lock.
 */
final class BlockSearch {
  /** How long a node may take before the next is asked as well. */
  static final Duration HEDGE = Duration.ofMillis(400);

  /** A node, and the fragment that it should have. */
  record Source(Member member, FragmentId fragment) {}

  /**
   * The bytes if they were found; else who lacks the block, and what went wrong with the others.
   */
  record Result(Optional<Bytes> value, List<Source> lacking, List<String> problems) {}

  private final Nodes nodes;
  private final Function<FragmentId, Request.GetFragment> request;
  private final Assembly assembly;
  private final Deque<Source> unasked;
  private final List<Source> prompt = new ArrayList<>();
  private final List<Source> lacking = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private final CompletableFuture<Result> result = new CompletableFuture<>();
  private int unanswered;

  BlockSearch(
      Nodes nodes,
      List<Source> sources,
      Function<FragmentId, Request.GetFragment> request,
      Assembly assembly) {
    this.nodes = nodes;
    this.request = request;
    this.assembly = assembly;
    this.unasked =
        new ArrayDeque<>(
            sources.stream().filter(source -> !nodes.isSuspect(source.member())).toList());
    sources.stream().filter(source -> !unasked.contains(source)).forEach(unasked::add);
  }

  CompletableFuture<Result> start() {
    advance();
    return result;
  }

  private void advance() {
    if (!result.isDone()) {
      nextSources().forEach(this::ask);
      exhausted().ifPresent(result::complete);
    }
  }

  private synchronized List<Source> nextSources() {
    List<Source> next = new ArrayList<>();
    while (!unasked.isEmpty() && isWorthAsking(unasked.element().fragment().k())) {
      Source source = unasked.remove();
      next.add(source);
      prompt.add(source);
      unanswered++;
    }
    return next;
  }

  private boolean isWorthAsking(int k) {
    return prompt.stream().allMatch(source -> source.fragment().k() == k)
        && prompt.size() < assembly.wanted(k);
  }

  private synchronized Optional<Result> exhausted() {
    return unanswered == 0 && unasked.isEmpty()
        ? Optional.of(new Result(Optional.empty(), List.copyOf(lacking), List.copyOf(problems)))
        : Optional.empty();
  }

  private void ask(Source source) {
    Scheduler.Alarm hedge = nodes.scheduler().schedule(HEDGE, () -> lagged(source));
    nodes
        .call(source.member(), request.apply(source.fragment()))
        .handle(
            (reply, failure) -> {
              hedge.cancel();
              Optional<Bytes> value = heard(source, reply, failure);
              if (value.isPresent()) {
                result.complete(new Result(value, List.of(), List.of()));
              } else {
                advance();
              }
              return value;
            })
        .exceptionally(
            bug -> {
              result.completeExceptionally(bug);
              return Optional.empty();
            });
  }

  private void lagged(Source source) {
    synchronized (this) {
      if (prompt.remove(source)) {
        nodes.suspect(source.member());
      }
    }
    advance();
  }

  /** A source that gives the value stays unanswered, so that the search cannot end as exhausted. */
  private synchronized Optional<Bytes> heard(
      Source source, @Nullable Reply reply, @Nullable Throwable failure) {
    if (reply instanceof Reply.FragmentData data) {
      Optional<Bytes> value =
          result.isDone() ? Optional.empty() : assembly.add(source.fragment(), data.fragment());
      if (value.isPresent()) {
        return value;
      }
    } else if (failure == null || NodeException.is(NodeException.Kind.DAMAGED, failure)) {
      lacking.add(source);
    } else {
      problems.add(String.valueOf(Futures.cause(failure).getMessage()));
    }
    prompt.remove(source);
    unanswered--;
    return Optional.empty();
  }
}
