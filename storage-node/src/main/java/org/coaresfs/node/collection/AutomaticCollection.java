package org.coaresfs.node.collection;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts rounds by itself, seldom enough to cost little. Owned by the thread that runs it. */
public final class AutomaticCollection {
  private static final Logger LOG = LoggerFactory.getLogger(AutomaticCollection.class);
  private static final Duration TICK = Duration.ofSeconds(5);
  private static final Duration SHORTEST_REST = Duration.ofMinutes(1);
  private static final Duration LONGEST_REST = Duration.ofHours(6);

  /** A node rests this many times as long as its last round took. */
  private static final int REST_FACTOR = 50;

  private final Collector collector;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private final BooleanSupplier onDuty;
  private final BooleanSupplier shortOfSpace;
  private Duration lastRound = Duration.ZERO;
  private String lastProblem = "";

  /**
   * Prepares the loop of one node.
   *
   * @param onDuty whether this node runs the regular rounds; true on about one node at a time
   * @param shortOfSpace whether this node needs space now, in which case it rests far less
   */
  public AutomaticCollection(
      Collector collector,
      Scheduler scheduler,
      Waiter waiter,
      BooleanSupplier onDuty,
      BooleanSupplier shortOfSpace) {
    this.collector = collector;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.onDuty = onDuty;
    this.shortOfSpace = shortOfSpace;
  }

  /** Runs until a wait is interrupted, and then throws {@link InterruptedIOException}. */
  public void run() throws IOException {
    long restingSince = scheduler.nanoTime();
    while (true) {
      waiter.await(scheduler.delay(TICK));
      if (isDue(Duration.ofNanos(scheduler.nanoTime() - restingSince))) {
        round();
        restingSince = scheduler.nanoTime();
      }
    }
  }

  private boolean isDue(Duration rested) {
    if (shortOfSpace.getAsBoolean()) {
      return rested.compareTo(lastRound) >= 0;
    }
    Duration earned = Collections.min(List.of(LONGEST_REST, lastRound.multipliedBy(REST_FACTOR)));
    return rested.compareTo(SHORTEST_REST) >= 0
        && rested.compareTo(earned) >= 0
        && onDuty.getAsBoolean();
  }

  private void round() throws InterruptedIOException {
    long start = scheduler.nanoTime();
    long configuration = collector.configuration();
    try {
      Freed freed = collector.round();
      lastRound = Duration.ofNanos(scheduler.nanoTime() - start);
      lastProblem = "";
      LOG.debug("Collection freed {} bytes in {} fragments", freed.bytes(), freed.fragments());
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      // Much of a failed round may have been waiting, which earns less rest than work does.
      lastRound = Duration.ofNanos(scheduler.nanoTime() - start).dividedBy(10);
      String problem = String.valueOf(e.getMessage());
      if (collector.configuration() != configuration) {
        LOG.debug("Collection gives way to a reconfiguration: {}", problem);
      } else if (!problem.equals(lastProblem)) {
        LOG.warn("Collection is put off: {}", problem);
      }
      lastProblem = problem;
    }
  }
}
