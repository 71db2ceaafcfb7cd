package org.coaresfs.node.store;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Waits that an interrupt must not cut short, because native memory is freed after them. */
final class Threads {
  private Threads() {}

  private interface Wait {
    void run() throws InterruptedException;
  }

  static void join(Thread thread) {
    until(() -> !thread.isAlive(), thread::join);
  }

  static void awaitEnd(ExecutorService executor) {
    until(executor::isTerminated, () -> executor.awaitTermination(1, TimeUnit.MINUTES));
  }

  private static void until(BooleanSupplier done, Wait wait) {
    boolean interrupted = false;
    while (!done.getAsBoolean()) {
      try {
        wait.run();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
