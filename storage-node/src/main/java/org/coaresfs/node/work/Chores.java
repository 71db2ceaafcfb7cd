package org.coaresfs.node.work;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Background loops, each on a thread of its own until they are stopped together. Thread-safe. */
public final class Chores implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Chores.class);
  private static final Duration REST_AFTER_FAILURE = Duration.ofSeconds(10);
  private static final long STOP_MILLIS = 3000;

  /** One turn of a loop. */
  public interface Chore {
    /** Returns how long to rest before the next turn. */
    Duration takeTurn() throws IOException;
  }

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private volatile boolean stopping;

  /** Starts a loop, and returns a call that cuts its rest short. */
  public Runnable start(String name, Chore chore) {
    Semaphore bell = new Semaphore(0);
    Thread thread = new Thread(() -> loop(name, chore, bell), name);
    thread.setDaemon(true);
    threads.add(thread);
    thread.start();
    return bell::release;
  }

  private void loop(String name, Chore chore, Semaphore bell) {
    String lastProblem = "";
    while (!stopping) {
      Duration rest = REST_AFTER_FAILURE;
      try {
        bell.drainPermits();
        rest = chore.takeTurn();
        lastProblem = "";
      } catch (IOException | RuntimeException e) {
        if (!stopping && !e.toString().equals(lastProblem)) {
          report(name, e);
        }
        lastProblem = e.toString();
      }
      try {
        if (!stopping && bell.tryAcquire(rest.toMillis(), TimeUnit.MILLISECONDS)) {
          LOG.trace("Woke {} early", name);
        }
      } catch (InterruptedException e) {
        return;
      }
    }
  }

  private static void report(String name, Exception problem) {
    if (problem instanceof IOException) {
      LOG.warn("Background work ({}) is put off: {}", name, problem.getMessage());
    } else {
      LOG.error("Background work ({}) failed, and will be tried again", name, problem);
    }
  }

  @Override
  public void close() {
    stopping = true;
    threads.forEach(Thread::interrupt);
    try {
      for (Thread thread : threads) {
        thread.join(STOP_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
