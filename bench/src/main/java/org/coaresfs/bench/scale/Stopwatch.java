package org.coaresfs.bench.scale;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.protocol.time.Futures;

/** Times one phase after another, and shows how they go. Owned by one thread. */
final class Stopwatch implements AdminListener {
  private static final int PROGRESS_SECONDS = 10;

  private final PrintWriter figures;
  private final PrintWriter progress;
  private long startNanos = System.nanoTime();
  private long shownNanos;
  private String shownPhase = "";

  Stopwatch(PrintWriter figures, PrintWriter progress) {
    this.figures = figures;
    this.progress = progress;
  }

  void start(String phase) {
    startNanos = System.nanoTime();
    progress.println(phase);
  }

  /** Prints the time since the phase began. */
  void lap(String name) {
    figures.printf(Locale.ROOT, "%s\t%.1f\ts%n", name, seconds());
  }

  void figure(String name, long value, String unit) {
    figures.println(name + "\t" + value + "\t" + unit);
  }

  /** Waits for work that counts what it has done, and gives that count. */
  long follow(Function<AtomicLong, CompletableFuture<Void>> work)
      throws IOException, InterruptedException {
    AtomicLong done = new AtomicLong();
    CountDownLatch ended = new CountDownLatch(1);
    CompletableFuture<Void> outcome =
        work.apply(done).whenComplete((all, failure) -> ended.countDown());
    for (long before = 0; !ended.await(PROGRESS_SECONDS, TimeUnit.SECONDS); ) {
      long now = done.get();
      notice(now + " names, " + (now - before) / PROGRESS_SECONDS + " a second");
      before = now;
    }
    Futures.result(outcome);
    return done.get();
  }

  @Override
  public void progress(AdminReply.Progress step) {
    long now = System.nanoTime();
    if (!step.phase().equals(shownPhase)
        || now - shownNanos > TimeUnit.SECONDS.toNanos(PROGRESS_SECONDS)) {
      shownPhase = step.phase();
      shownNanos = now;
      notice(step.phase() + (step.done() > 0 ? ": " + step.done() : ""));
    }
  }

  @Override
  public void notice(String text) {
    progress.printf(Locale.ROOT, "%7.1f s  %s%n", seconds(), text);
  }

  private double seconds() {
    return (double) (System.nanoTime() - startNanos) / 1e9;
  }
}
