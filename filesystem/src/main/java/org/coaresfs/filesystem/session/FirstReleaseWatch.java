package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fragmentation.content.FirstRelease;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/**
 * Asks the group about sessions of the first release, at most once a second. With no answer the
 * last one stands, since a wrong one loses nothing. Its monitor guards the question.
 */
public final class FirstReleaseWatch implements FirstRelease {
  private static final Duration MAX_AGE = Duration.ofSeconds(1);

  /** Content needs no leader, so it does not wait long for one. */
  private static final Duration LEADER_WAIT = Duration.ofMillis(250);

  private final Sessions sessions;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private CompletableFuture<?> question = completedFuture(null);
  private CompletableFuture<?> answerOrTimeout = completedFuture(null);
  private long askedNanos;
  private volatile boolean present;

  public FirstReleaseWatch(Sessions sessions, Scheduler scheduler, Waiter waiter) {
    this.sessions = sessions;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.askedNanos = scheduler.nanoTime() - MAX_AGE.toNanos();
  }

  @Override
  public boolean hasClient() throws IOException {
    waiter.await(refresh());
    return present;
  }

  private synchronized CompletableFuture<?> refresh() {
    if (question.isDone() && scheduler.nanoTime() - askedNanos >= MAX_AGE.toNanos()) {
      askedNanos = scheduler.nanoTime();
      question =
          sessions
              .anyOfFirstRelease()
              .thenAccept(any -> present = any)
              .exceptionally(unknown -> null);
      answerOrTimeout = CompletableFuture.anyOf(question, scheduler.delay(LEADER_WAIT));
    }
    return answerOrTimeout;
  }
}
