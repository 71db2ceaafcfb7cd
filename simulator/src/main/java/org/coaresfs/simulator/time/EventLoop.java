package org.coaresfs.simulator.time;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The clock, the queue of events and the only source of chance. Whichever thread holds the turn
 * owns all simulated state. A thread that waits runs events itself until one wakes a thread, so a
 * thread that wakes itself costs no switch.
 */
public final class EventLoop implements AutoCloseable {
  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "simulated");
            thread.setDaemon(true);
            return thread;
          });

  private record Event(long nanos, long order, Runnable task) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return nanos != other.nanos
          ? Long.compare(nanos, other.nanos)
          : Long.compare(order, other.order);
    }
  }

  /** Unwinds the threads that still wait when the simulation ends. */
  static final class Ended extends Error {
    Ended() {
      super("the simulation has ended", null, false, false);
    }
  }

  private final Chance chance;
  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private final Strand driver = new Strand();
  private final Set<Strand> threads = new LinkedHashSet<>();
  private Strand running = driver;
  private @Nullable Strand woken;
  private BooleanSupplier goal = () -> true;
  private long deadlineNanos;
  private long nowNanos;
  private long scheduled;
  private boolean ended;
  private @Nullable Throwable failure;
  private @Nullable Consumer<String> trace;

  public EventLoop(long seed) {
    this.chance = new Chance(seed);
  }

  public Chance chance() {
    return chance;
  }

  public long nanoTime() {
    return nowNanos;
  }

  public void after(long delayNanos, Runnable task) {
    events.add(new Event(nowNanos + Math.max(0, delayNanos), scheduled++, task));
  }

  public void traceTo(Consumer<String> lines) {
    trace = lines;
  }

  /** Tells what is happening, if anybody listens. */
  public void trace(Supplier<String> event) {
    if (trace != null) {
      trace.accept(String.format(Locale.ROOT, "%.4f %s", nowNanos / 1e9, event.get()));
    }
  }

  /** Ends the run with this failure. For callbacks, whose exceptions a future would swallow. */
  public void fail(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  /** Runs until the condition holds or the simulated time is up, and says whether it holds. */
  public boolean runUntil(BooleanSupplier condition, Duration limit) {
    goal = condition;
    deadlineNanos = nowNanos + limit.toNanos();
    pass(driver, nextToRun());
    if (failure instanceof AssertionError broken) {
      throw broken;
    }
    if (failure != null) {
      throw new AssertionError("simulated code failed: " + failure, failure);
    }
    if (condition.getAsBoolean()) {
      return true;
    }
    nowNanos = deadlineNanos;
    return false;
  }

  public void runFor(Duration time) {
    runUntil(() -> false, time);
  }

  /** Makes a thread for the body, which gets the turn after the present event. */
  void startThread(Runnable body) {
    Strand strand = new Strand();
    threads.add(strand);
    woken = strand;
    THREADS.execute(
        () -> {
          strand.awaitTurn();
          try {
            body.run();
          } catch (RuntimeException | Error e) {
            fail(e);
          }
          threads.remove(strand);
          running = ended ? driver : nextToRun();
          running.giveTurn();
        });
  }

  /**
   * Suspends the calling thread.
   *
   * @param alarm is given the task that wakes the thread, to be run as an event of its own
   */
  void suspend(Consumer<Runnable> alarm) {
    Strand self = running;
    if (self == driver) {
      throw new IllegalStateException("only a simulated thread may wait");
    }
    if (!ended) {
      alarm.accept(() -> woken = self);
      pass(self, nextToRun());
    }
    if (ended) {
      throw new Ended();
    }
  }

  private Strand nextToRun() {
    // Events are not threads, whichever thread runs them: they must not wait.
    running = driver;
    try {
      while (failure == null && !goal.getAsBoolean()) {
        Event event = events.peek();
        if (event == null || event.nanos() > deadlineNanos) {
          break;
        }
        events.remove();
        nowNanos = event.nanos();
        event.task().run();
        Strand next = woken;
        if (next != null) {
          woken = null;
          return next;
        }
      }
    } catch (RuntimeException | Error e) {
      fail(e);
    }
    return driver;
  }

  private void pass(Strand self, Strand next) {
    running = next;
    if (next == self) {
      return;
    }
    next.giveTurn();
    if (self == driver) {
      self.awaitTurnOrReportHang();
    } else {
      self.awaitTurn();
    }
  }

  @Override
  public void close() {
    ended = true;
    for (Strand strand : List.copyOf(threads)) {
      pass(driver, strand);
    }
  }
}
