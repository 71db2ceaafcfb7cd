package org.coaresfs.fuse.lowlevel;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.coaresfs.fuse.lowlevel.Operations.Pending;
import ru.serce.jnrfuse.ErrorCodes;

/**
 * Decides which interrupted requests end. A wait for a lock ends at once. A local disk ignores
 * signals during any other call, so those end only when they are stuck. The kernel interrupts a
 * request just once, whatever signals follow, so each is looked at until it is answered.
 * Thread-safe; one thread runs {@link #watch}.
 */
final class Interrupts {
  /** An interrupt may be read by one worker before another has begun on its request. */
  private static final long EARLY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private static final long REVIEW_MILLIS = 200;

  /** When each interrupted request was last seen. */
  private final Map<Long, Long> interrupted = new ConcurrentHashMap<>();

  private final Map<Long, Pending> lockWaits = new ConcurrentHashMap<>();

  void arrived(long unique) {
    interrupted.put(unique, System.nanoTime());
    cancelLockWait(unique);
    synchronized (this) {
      notifyAll();
    }
  }

  void watchLockWait(long unique, Pending pending) {
    lockWaits.put(unique, pending);
    pending.outcome().whenComplete((done, failure) -> lockWaits.remove(unique));
    if (interrupted.containsKey(unique)) {
      cancelLockWait(unique);
    }
  }

  /**
   * Returns only by an interrupt of its own thread, which sleeps while there is nothing to review.
   */
  void watch(Workers workers, Device device) {
    try {
      while (true) {
        awaitInterrupts();
        Thread.sleep(REVIEW_MILLIS);
        review(workers, device);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void awaitInterrupts() throws InterruptedException {
    while (interrupted.isEmpty()) {
      wait();
    }
  }

  private void review(Workers workers, Device device) {
    long now = System.nanoTime();
    for (Worker worker : workers.all()) {
      worker
          .serving()
          .filter(call -> ends(call.header(), now - call.sinceNanos(), call.slot().isRepeatable()))
          .ifPresent(call -> worker.interruptIfServing(call.header().unique()));
    }
    for (Workers.Queued queued : workers.backlog()) {
      Header header = queued.header();
      // A flush also gives up the caller's locks, and the kernel sends no second one.
      if (ends(header, now - queued.sinceNanos(), true)
          && header.opcode() != Layout.OPCODE_FLUSH
          && workers.withdraw(queued)) {
        device.answer(header.unique(), ErrorCodes.EINTR(), new byte[0]);
      }
    }
    interrupted.values().removeIf(seen -> now - seen > EARLY_NANOS);
  }

  private boolean ends(Header header, long lastedNanos, boolean repeatable) {
    return interrupted.replace(header.unique(), System.nanoTime()) != null
        && Signals.pendingFor(header.caller().threadId())
            .end(Duration.ofNanos(lastedNanos), repeatable);
  }

  private void cancelLockWait(long unique) {
    Pending pending = lockWaits.remove(unique);
    if (pending != null) {
      pending.cancel().run();
    }
  }
}
