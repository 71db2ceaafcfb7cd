package org.coaresfs.protocol.time;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The real clock, with one daemon thread for timers. Thread-safe. */
public final class SystemScheduler implements Scheduler, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SystemScheduler.class);
  private static final long TICK_MILLIS = 200;

  private final SecureRandom random = new SecureRandom();
  private final AtomicBoolean ticking = new AtomicBoolean();
  private final ScheduledThreadPoolExecutor timers =
      new ScheduledThreadPoolExecutor(
          1, new DefaultThreadFactory("timer", true), new ThreadPoolExecutor.DiscardPolicy());

  public SystemScheduler() {
    timers.setRemoveOnCancelPolicy(true);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Alarm schedule(Duration delay, Runnable task) {
    keepOneAhead();
    Future<?> timer = timers.schedule(() -> run(task), delay.toNanos(), TimeUnit.NANOSECONDS);
    return () -> timer.cancel(false);
  }

  /**
   * The timer thread is woken for each new earliest timer. With this one ahead of them, the
   * timeouts that nearly every request sets and cancels cost no context switch.
   */
  private void keepOneAhead() {
    if (!ticking.get() && ticking.compareAndSet(false, true)) {
      timers.schedule(() -> ticking.set(false), TICK_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private static void run(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LOG.error("A timer failed", e);
    }
  }

  @Override
  public long randomLong() {
    return random.nextLong();
  }

  /** Drops the timers that have not run. */
  @Override
  public void close() {
    timers.shutdownNow();
  }
}
