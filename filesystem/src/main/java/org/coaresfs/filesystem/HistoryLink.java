package org.coaresfs.filesystem;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.filesystem.session.Ancestry;
import org.coaresfs.fragmentation.content.Archive;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's part in history: it names its host, its removing processes, and the versions that it
 * displaces. While it changes things it asks once a second whether the volume keeps history. Its
 * monitor guards the question.
 */
final class HistoryLink implements Archive {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryLink.class);
  private static final long MAX_AGE_NANOS = Duration.ofSeconds(1).toNanos();
  private static final Duration LEADER_WAIT = Duration.ofSeconds(1);

  /** The group forgets a client that has been silent for an hour. */
  private static final long INTRODUCTION_NANOS = Duration.ofMinutes(30).toNanos();

  private final ConsensusClient consensus;
  private final String host;
  private final Function<Integer, Ancestry> ancestries;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private CompletableFuture<?> question = completedFuture(null);
  private CompletableFuture<?> answerOrTimeout = completedFuture(null);
  private long askedNanos;
  private volatile long introducedNanos;
  private volatile boolean on;

  HistoryLink(
      ConsensusClient consensus,
      String host,
      Function<Integer, Ancestry> ancestries,
      Scheduler scheduler,
      Waiter waiter) {
    String plain = host.replaceAll("[^ -~]", "?");
    this.consensus = consensus;
    this.host = plain.substring(0, Math.min(plain.length(), Origin.MAX_HOST_BYTES));
    this.ancestries = ancestries;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.askedNanos = scheduler.nanoTime() - MAX_AGE_NANOS;
    this.introducedNanos = scheduler.nanoTime() - INTRODUCTION_NANOS;
  }

  /** Completes at once if history is known to be on, and else when there is a recent answer. */
  synchronized CompletableFuture<?> refresh() {
    if (question.isDone() && scheduler.nanoTime() - askedNanos >= MAX_AGE_NANOS) {
      askedNanos = scheduler.nanoTime();
      question =
          consensus
              .policy()
              .overview()
              .thenCompose(overview -> learn(overview.settings()))
              .exceptionally(
                  failure -> {
                    LOG.debug(
                        "The settings are not known: {}", Futures.cause(failure).getMessage());
                    return null;
                  });
      answerOrTimeout =
          on ? question : CompletableFuture.anyOf(question, scheduler.delay(LEADER_WAIT));
    }
    return on ? completedFuture(null) : answerOrTimeout;
  }

  /** The number by which history tells one removal from another, or 0. */
  long processOf(Caller caller) throws IOException {
    waiter.await(refresh());
    return on ? ancestries.apply(caller.threadId()).processOr(caller.threadId()) : 0;
  }

  @Override
  public CompletableFuture<Boolean> keep(long inode, long digest, Bytes genesis) {
    return refresh()
        .thenCompose(
            known ->
                on
                    ? consensus
                        .history()
                        .keep(new InodeId(inode), digest, genesis)
                        .thenApply(kept -> true)
                    : completedFuture(false))
        .exceptionallyCompose(
            failure ->
                // History gives way on full disks, and a reclaimed file has none.
                ErrnoException.is(Errno.ENOSPC, failure) || ErrnoException.is(Errno.ESTALE, failure)
                    ? completedFuture(false)
                    : failedFuture(failure));
  }

  private CompletableFuture<Void> learn(Settings settings) {
    long now = scheduler.nanoTime();
    if (!settings.hasUndo() || now - introducedNanos < INTRODUCTION_NANOS) {
      on = settings.keepsHistory();
      return completedFuture(null);
    }
    return consensus
        .history()
        .introduce(host)
        .thenRun(() -> introducedNanos = now)
        .whenComplete((introduced, failure) -> on = settings.keepsHistory());
  }
}
