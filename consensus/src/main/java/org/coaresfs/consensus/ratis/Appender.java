package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The leader's way into the log. It has one entry under way, and what arrives meanwhile shares the
 * next. Each entry that commits also proves that no other leader can be elected for a while, which
 * lets reads skip the log. Its queue is guarded by this; futures complete outside that lock.
 */
final class Appender {
  private static final Logger LOG = LoggerFactory.getLogger(Appender.class);

  /** Short of the election timeout, to allow for clocks that run at different rates. */
  static final Duration READ_LEASE = RatisSettings.ELECTION_TIMEOUT.multipliedBy(8).dividedBy(10);

  /** A longer gap between entries is an outage, which must not count against clients' sessions. */
  private static final long LONGEST_STEP_MILLIS = 3000;

  private static final int MAX_WAITING = 8192;
  private static final int FULL_ENTRY_BYTES = 512 << 10;

  /**
   * A command, or with none a wish for proof. It gets no result if this server does not lead.
   *
   * @param session one that must be alive when the command is applied
   */
  private record Waiting(
      Optional<Submission> submission,
      Optional<SessionId> session,
      int bytes,
      CompletableFuture<Optional<Bytes>> result) {}

  private record Proof(long term, long sentAtNanos) {}

  private final Engine engine;
  private final Queue<Waiting> queue = new ArrayDeque<>();
  private boolean busy;
  private long clockTerm = -1;
  private long clockNanos;
  private volatile @Nullable Proof proof;
  private volatile long handedOverAtNanos = System.nanoTime();
  private volatile boolean handingOver;

  /**
   * The term of the last entry, if that was applied: the next one in it meets the state as it is.
   */
  private volatile long appliedAllOfTerm = -1;

  Appender(Engine engine) {
    this.engine = engine;
  }

  CompletableFuture<Optional<Bytes>> submit(
      Submission submission, Optional<SessionId> session, int bytes) {
    return enqueue(Optional.of(submission), session, bytes);
  }

  /** Whether an entry made after this call commits. */
  CompletableFuture<Boolean> prove() {
    return enqueue(Optional.empty(), Optional.empty(), 0).thenApply(Optional::isPresent);
  }

  /**
   * Whether the state here is the latest. While reads keep coming, the proof is renewed ahead of
   * them.
   */
  boolean mayRead() {
    long age = proofAgeNanos();
    if (age > READ_LEASE.toNanos() / 2 && age < READ_LEASE.toNanos() && !isBusy()) {
      prove();
    }
    return age < READ_LEASE.toNanos();
  }

  /** How long ago the last entry that committed in this term was sent. */
  long proofAgeNanos() {
    Proof last = proof;
    boolean valid =
        last != null
            && !handingOver
            && last.sentAtNanos() - handedOverAtNanos > 0
            && last.term() == engine.term();
    return last != null && valid ? System.nanoTime() - last.sentAtNanos() : Long.MAX_VALUE;
  }

  /** A successor is elected without the usual wait, so no proof holds across a hand-over. */
  CompletableFuture<?> handOver(Member successor) {
    handingOver = true;
    return engine
        .handOver(successor)
        .whenComplete(
            (done, failure) -> {
              handedOverAtNanos = System.nanoTime() + RatisSettings.ELECTION_TIMEOUT.toNanos();
              handingOver = false;
            });
  }

  private synchronized boolean isBusy() {
    return busy;
  }

  private CompletableFuture<Optional<Bytes>> enqueue(
      Optional<Submission> submission, Optional<SessionId> session, int bytes) {
    Waiting waiting = new Waiting(submission, session, bytes, new CompletableFuture<>());
    synchronized (this) {
      if (queue.size() >= MAX_WAITING) {
        return failedFuture(
            new NodeException(
                NodeException.Kind.BUSY, "too many changes are waiting for its Raft log"));
      }
      queue.add(waiting);
      if (busy) {
        return waiting.result();
      }
      busy = true;
    }
    Futures.repeat(this::appendNext);
    return waiting.result();
  }

  private CompletableFuture<Boolean> appendNext() {
    List<Waiting> taken = take();
    if (taken.isEmpty()) {
      return completedFuture(false);
    }
    Proof sent = new Proof(engine.term(), System.nanoTime());
    List<Waiting> batch = taken.stream().filter(waiting -> admit(waiting, sent.term())).toList();
    appliedAllOfTerm = -1;
    List<Submission> submissions =
        batch.stream().flatMap(waiting -> waiting.submission().stream()).toList();
    return engine
        .append(new LogEntry(elapsedMillis(sent), submissions))
        .handle(
            (results, failure) -> {
              if (failure == null) {
                proof = sent;
                appliedAllOfTerm = sent.term();
                Iterator<Bytes> next = results.iterator();
                batch.forEach(
                    waiting ->
                        waiting
                            .result()
                            .complete(
                                Optional.of(
                                    waiting.submission().isPresent() ? next.next() : Bytes.EMPTY)));
              } else {
                LOG.debug(
                    "An entry did not commit here; its clients will look for the leader", failure);
                batch.forEach(waiting -> waiting.result().complete(Optional.empty()));
              }
              return true;
            });
  }

  /** Answers a command whose session has ended. If that is unknown, its client sends it again. */
  private boolean admit(Waiting waiting, long term) {
    if (waiting.session().isEmpty()) {
      return true;
    }
    try {
      Optional<Boolean> alive =
          term == appliedAllOfTerm
              ? engine.machine().read(state -> state.isAlive(waiting.session().orElseThrow()))
              : Optional.empty();
      if (alive.orElse(false)) {
        return true;
      }
      waiting.result().complete(alive.map(ended -> Result.refusal(Errno.EIO)));
    } catch (IOException e) {
      waiting
          .result()
          .completeExceptionally(
              new NodeException(NodeException.Kind.DAMAGED, String.valueOf(e.getMessage()), e));
    }
    return false;
  }

  private synchronized List<Waiting> take() {
    List<Waiting> batch = new ArrayList<>();
    for (int bytes = 0;
        !queue.isEmpty() && batch.size() < LogEntry.MAX_SUBMISSIONS && bytes < FULL_ENTRY_BYTES; ) {
      bytes += queue.element().bytes();
      batch.add(queue.remove());
    }
    busy = !batch.isEmpty();
    return batch;
  }

  private synchronized long elapsedMillis(Proof now) {
    long elapsed =
        now.term() == clockTerm ? TimeUnit.NANOSECONDS.toMillis(now.sentAtNanos() - clockNanos) : 0;
    clockNanos =
        now.term() == clockTerm
            ? clockNanos + TimeUnit.MILLISECONDS.toNanos(elapsed)
            : now.sentAtNanos();
    clockTerm = now.term();
    return Math.min(elapsed, LONGEST_STEP_MILLIS);
  }
}
