package org.coaresfs.coares.quorum;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.jspecify.annotations.Nullable;

/** The attempts at one operation. They follow one another, so only the result is shared. */
final class Attempts<T extends @Nullable Object> {
  private static final Duration FIRST_CONTENTION_PAUSE = Duration.ofMillis(1);
  private static final Duration LONGEST_CONTENTION_PAUSE = Duration.ofMillis(128);
  private static final Duration FIRST_OUTAGE_PAUSE = Duration.ofMillis(20);
  private static final Duration LONGEST_OUTAGE_PAUSE = Duration.ofSeconds(1);

  private final Nodes nodes;
  private final Function<View, CompletableFuture<T>> attempt;
  private final CompletableFuture<T> result = new CompletableFuture<>();
  private final Backoff contention;
  private final Backoff outage;
  private volatile String lastProblem = "the nodes do not answer";

  Attempts(Nodes nodes, Function<View, CompletableFuture<T>> attempt) {
    this.nodes = nodes;
    this.attempt = attempt;
    this.contention =
        new Backoff(nodes.scheduler(), FIRST_CONTENTION_PAUSE, LONGEST_CONTENTION_PAUSE);
    this.outage = new Backoff(nodes.scheduler(), FIRST_OUTAGE_PAUSE, LONGEST_OUTAGE_PAUSE);
  }

  CompletableFuture<T> start(Duration patience) {
    next();
    Scheduler.Alarm deadline =
        nodes
            .scheduler()
            .schedule(
                patience,
                () ->
                    result.completeExceptionally(
                        new UnavailableException(
                            "gave up after " + patience.toSeconds() + " s: " + lastProblem)));
    result.whenComplete((value, failure) -> deadline.cancel());
    return result;
  }

  private void next() {
    if (result.isDone()) {
      return;
    }
    View view = nodes.view();
    Futures.start(() -> attempt.apply(view))
        .whenComplete(
            (value, failure) -> {
              if (failure == null) {
                result.complete(value);
              } else {
                failed(view, Futures.cause(failure));
              }
            });
  }

  private void failed(View view, Throwable failure) {
    if (!(failure instanceof Setback || failure instanceof UnavailableException)) {
      result.completeExceptionally(failure);
      return;
    }
    lastProblem = String.valueOf(failure.getMessage());
    if (nodes.view().revision() > view.revision()) {
      nodes.scheduler().schedule(Duration.ZERO, this::next);
    } else if (failure instanceof Setback) {
      nodes.scheduler().schedule(contention.next(), this::next);
    } else {
      nodes.searchForNewerView();
      nodes.scheduler().schedule(outage.next(), this::next);
    }
  }
}
