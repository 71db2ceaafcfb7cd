package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;

/**
 * One wait for a lock. It watches by reads, which cost no log entry, and tries when it has seen the
 * lock free. Its steps follow one another, and own its state in turn.
 */
final class LockWait<G> {
  private static final Duration FIRST_POLL = Duration.ofMillis(2);
  private static final Duration LONGEST_POLL = Duration.ofMillis(100);

  /**
   * A holder that locks again at once always beats a try that follows a read. Only a try that is
   * already on its way gets in between.
   */
  private static final int TRIES_IN_A_ROW = 8;

  private final Scheduler scheduler;
  private final Backoff polls;
  private final Supplier<CompletableFuture<Boolean>> isFree;
  private final Supplier<CompletableFuture<Optional<G>>> tryLock;
  private int triesLeft = 1;
  private Optional<G> grant = Optional.empty();

  LockWait(
      Scheduler scheduler,
      Supplier<CompletableFuture<Boolean>> isFree,
      Supplier<CompletableFuture<Optional<G>>> tryLock) {
    this.scheduler = scheduler;
    this.polls = new Backoff(scheduler, FIRST_POLL, LONGEST_POLL);
    this.isFree = isFree;
    this.tryLock = tryLock;
  }

  CompletableFuture<Optional<G>> until(BooleanSupplier cancelled) {
    return Futures.repeat(
            () -> {
              if (grant.isPresent() || cancelled.getAsBoolean()) {
                return completedFuture(false);
              }
              return (triesLeft > 0 ? attempt() : watch()).thenApply(done -> true);
            })
        .thenApply(done -> grant);
  }

  private CompletableFuture<Void> attempt() {
    triesLeft--;
    return tryLock.get().thenAccept(outcome -> grant = outcome);
  }

  private CompletableFuture<Void> watch() {
    return scheduler
        .delay(polls.next())
        .thenCompose(done -> isFree.get())
        .thenAccept(free -> triesLeft = free ? TRIES_IN_A_ROW : 0);
  }
}
