package org.coaresfs.simulator.time;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;

/**
 * One life of a client or node: its timers and its threads, none of which run again after a crash.
 * The running thread owns it.
 */
public final class SimulatedProcess implements Scheduler, Waiter, Executor {
  /** Blocking work. */
  public interface Task<T extends @Nullable Object> {
    T run() throws IOException;
  }

  private final EventLoop loop;
  private final String name;
  private boolean alive = true;

  public SimulatedProcess(EventLoop loop, String name) {
    this.loop = loop;
    this.name = name;
  }

  public String name() {
    return name;
  }

  public boolean isAlive() {
    return alive;
  }

  public void trace(Supplier<String> event) {
    loop.trace(() -> name + " " + event.get());
  }

  public void crash() {
    trace(() -> "crashes");
    alive = false;
  }

  /** The time of day, which starts at the Unix epoch. */
  public Clock clock() {
    return new Clock() {
      @Override
      public Instant instant() {
        return Instant.ofEpochSecond(0, loop.nanoTime());
      }

      @Override
      public ZoneId getZone() {
        return ZoneOffset.UTC;
      }

      @Override
      public Clock withZone(ZoneId zone) {
        throw new UnsupportedOperationException("simulated time has one zone");
      }
    };
  }

  /** Runs the task after the delay, if the process still lives. */
  public void after(long delayNanos, Runnable task) {
    loop.after(
        delayNanos,
        () -> {
          if (alive) {
            task.run();
          }
        });
  }

  /** Runs blocking work on a new thread. An unchecked exception fails the simulation. */
  public <T extends @Nullable Object> CompletableFuture<T> spawn(Task<T> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    execute(
        () -> {
          try {
            result.complete(task.run());
          } catch (IOException e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  @Override
  public void execute(Runnable task) {
    after(0, () -> loop.startThread(task));
  }

  @Override
  public <T extends @Nullable Object> T await(CompletableFuture<T> future) throws IOException {
    if (!future.isDone()) {
      loop.suspend(wake -> future.whenComplete((value, failure) -> after(0, wake)));
    }
    return Futures.result(future);
  }

  @Override
  public long nanoTime() {
    return loop.nanoTime();
  }

  @Override
  public Alarm schedule(Duration delay, Runnable task) {
    AtomicBoolean cancelled = new AtomicBoolean();
    after(
        delay.toNanos(),
        () -> {
          if (!cancelled.get()) {
            task.run();
          }
        });
    return () -> cancelled.set(true);
  }

  @Override
  public long randomLong() {
    return loop.chance().anyLong();
  }
}
