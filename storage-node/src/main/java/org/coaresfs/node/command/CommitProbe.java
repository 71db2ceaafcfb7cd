package org.coaresfs.node.command;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One try at getting an entry through the Raft log. Unlike a client it asks all nodes at once, so
 * that silent ones cost no time, and it tells who committed the entry. Thread-safe.
 */
final class CommitProbe {
  private static final Logger LOG = LoggerFactory.getLogger(CommitProbe.class);

  /** Long enough for an election. */
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  private static final Duration PAUSE = Duration.ofMillis(200);
  private static final Bytes QUESTION =
      new Call.Envelope(Long.MAX_VALUE, new Call.Ask(new Query.Summarise(), true)).encode();

  /** The leader has committed and applied the change of this index. */
  record Commit(Member leader, long change) {}

  private final Transport transport;
  private final Scheduler scheduler;
  private final Set<Member> asked = ConcurrentHashMap.newKeySet();
  private final CompletableFuture<Optional<Commit>> result =
      new CompletableFuture<Optional<Commit>>()
          .completeOnTimeout(Optional.empty(), PATIENCE.toMillis(), TimeUnit.MILLISECONDS);

  CommitProbe(Transport transport, Scheduler scheduler) {
    this.transport = transport;
    this.scheduler = scheduler;
  }

  /** Keeps asking this node too, until there is a result. */
  void include(Member node) {
    if (asked.add(node)) {
      ask(node);
    }
  }

  CompletableFuture<Optional<Commit>> result() {
    return result;
  }

  void giveUp() {
    result.complete(Optional.empty());
  }

  private void ask(Member node) {
    if (result.isDone()) {
      return;
    }
    transport
        .call(node, Service.CONSENSUS, QUESTION)
        .thenCompose(bytes -> heard(node, Answer.decode(bytes)))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                LOG.debug("No commit through {}: {}", node, Futures.cause(failure).getMessage());
              }
              if (!result.isDone()) {
                scheduler.schedule(PAUSE, () -> ask(node));
              }
            });
  }

  private CompletableFuture<Void> heard(Member node, Answer answer) {
    answer.leader().ifPresent(this::include);
    if (answer.result().isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    return Result.open(answer.result().get(), Summary::read)
        .thenAccept(summary -> result.complete(Optional.of(new Commit(node, summary.index()))));
  }
}
