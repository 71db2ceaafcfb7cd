package org.coaresfs.fragmentation.content.resources;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs blocking tasks in their order, only so many at once. Its monitor guards the queue. */
public final class BoundedExecutor {
  private static final Logger LOG = LoggerFactory.getLogger(BoundedExecutor.class);

  private final Executor executor;

  /** Bounded by those who submit: one task a file, or one a block of the upload window. */
  private final Queue<Runnable> waiting = new ArrayDeque<>();

  private int freeSlots;
  private boolean stopped;

  public BoundedExecutor(Executor executor, int width) {
    this.executor = executor;
    this.freeSlots = width;
  }

  public void submit(Runnable task) {
    synchronized (this) {
      if (stopped) {
        return;
      }
      waiting.add(task);
      if (freeSlots == 0) {
        return;
      }
      freeSlots--;
    }
    executor.execute(this::drain);
  }

  /** Starts no more tasks. */
  public synchronized void stop() {
    stopped = true;
    waiting.clear();
  }

  public synchronized boolean isStopped() {
    return stopped;
  }

  private void drain() {
    for (Runnable task = next(); task != null; task = next()) {
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("background work on a file failed", e);
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    Runnable task = waiting.poll();
    if (task == null) {
      freeSlots++;
    }
    return task;
  }
}
