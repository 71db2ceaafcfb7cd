package org.coaresfs.simulator.time;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** A thread that runs only while it holds the turn. Handing over the turn publishes all state. */
final class Strand {
  private static final Duration STUCK_AFTER = Duration.ofMinutes(2);

  private final Semaphore turn = new Semaphore(0);

  void giveTurn() {
    turn.release();
  }

  void awaitTurn() {
    turn.acquireUninterruptibly();
  }

  /** For the thread that drives the simulation, which reports a hang rather than sharing it. */
  void awaitTurnOrReportHang() {
    try {
      if (!turn.tryAcquire(STUCK_AFTER.toSeconds(), TimeUnit.SECONDS)) {
        throw new IllegalStateException("a simulated thread spins, or blocks outside its Waiter");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the simulation was interrupted", e);
    }
  }
}
