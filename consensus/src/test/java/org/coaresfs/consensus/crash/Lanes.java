package org.coaresfs.consensus.crash;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Shares work among several lanes, since a group mostly waits for its timers. Thread-safe. */
final class Lanes implements AutoCloseable {
  interface Task<T> {
    T on(Lane lane) throws IOException;
  }

  private final Path home;
  private final Path recorder;
  private final ExecutorService threads;
  private final Queue<Lane> idle = new ConcurrentLinkedQueue<>();
  private final AtomicInteger started = new AtomicInteger();

  Lanes(Path home, int count) throws IOException, InterruptedException {
    this.home = home;
    this.recorder = Lane.buildRecorder(home);
    this.threads = Executors.newFixedThreadPool(count);
  }

  <T> CompletableFuture<T> submit(Task<T> task) {
    return CompletableFuture.supplyAsync(
        () -> {
          try {
            return perform(task);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        threads);
  }

  /** A lane in which something has failed may still hold ports, and is not used again. */
  private <T> T perform(Task<T> task) throws IOException {
    Lane lane = idle.poll();
    if (lane == null) {
      lane = new Lane(home.resolve("lane" + started.incrementAndGet()), recorder);
    }
    try {
      T result = task.on(lane);
      idle.add(lane);
      return result;
    } catch (IOException | RuntimeException | AssertionError e) {
      lane.close();
      throw e;
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
    idle.forEach(Lane::close);
  }
}
