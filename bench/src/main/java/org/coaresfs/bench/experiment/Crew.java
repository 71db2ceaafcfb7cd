package org.coaresfs.bench.experiment;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Runs tasks at the same time, each on a thread of its own. */
final class Crew {
  interface Task {
    void run() throws IOException, InterruptedException;
  }

  private Crew() {}

  /** The first failure interrupts the other tasks, and is thrown. */
  static void runAll(List<Task> tasks) throws IOException {
    ExecutorService threads = Executors.newCachedThreadPool();
    CompletionService<Task> ended = new ExecutorCompletionService<>(threads);
    try {
      for (Task task : tasks) {
        ended.submit(
            () -> {
              task.run();
              return task;
            });
      }
      for (int i = 0; i < tasks.size(); i++) {
        ended.take().get();
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException io ? io : new IOException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    } finally {
      threads.shutdownNow();
    }
  }
}
