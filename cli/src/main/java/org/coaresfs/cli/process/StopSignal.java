package org.coaresfs.cli.process;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Lets a command that runs until it is stopped finish its work on SIGTERM, SIGINT or SIGHUP, and
 * exit with its own code. The main thread and the shutdown hook share nothing but two futures.
 */
public final class StopSignal {
  /** Longer than a mount waits for a quorum to take its last writes. */
  private static final long GRACE_SECONDS = 90;

  private static final CompletableFuture<Integer> EXIT_CODE = new CompletableFuture<>();

  private static final CompletableFuture<Void> REQUESTED = new CompletableFuture<>();

  private StopSignal() {}

  /** Completes when a signal asks the process to stop. The caller then cleans up and returns. */
  public static CompletableFuture<Void> watch() {
    Runtime.getRuntime().addShutdownHook(new Thread(StopSignal::stop, "stop-signal"));
    return requested();
  }

  /** The same, for the parts of a command that has called {@link #watch}. */
  public static CompletableFuture<Void> requested() {
    return REQUESTED.copy();
  }

  /** Ends the process, also when a signal has already begun to. */
  public static void exit(int code) {
    EXIT_CODE.complete(code);
    System.exit(code);
  }

  private static void stop() {
    if (EXIT_CODE.isDone()) {
      return;
    }
    // Callbacks on the future may block, and must not keep this thread from timing them.
    REQUESTED.completeAsync(() -> null, task -> new Thread(task, "stopping").start());
    Integer code = EXIT_CODE.completeOnTimeout(-1, GRACE_SECONDS, TimeUnit.SECONDS).join();
    if (code < 0) {
      System.err.println(
          "coaresfs: gave up stopping cleanly after "
              + GRACE_SECONDS
              + " s; writes that were neither closed nor synced may be lost");
    }
    Runtime.getRuntime().halt(code < 0 ? Failure.FAILED : code);
  }
}
