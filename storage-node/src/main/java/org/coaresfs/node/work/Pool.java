package org.coaresfs.node.work;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.coaresfs.protocol.transport.NodeException;
import org.jspecify.annotations.Nullable;

/** A few threads with a bounded queue, for calls that wait on the disk. Thread-safe. */
public final class Pool implements AutoCloseable {
  /** Work that may block before it gives its future. */
  public interface Task<T extends @Nullable Object> {
    CompletableFuture<T> start() throws IOException;
  }

  private final ThreadPoolExecutor threads;

  public Pool(String name, int size, int queueLength) {
    threads =
        new ThreadPoolExecutor(
            size,
            size,
            60,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(queueLength),
            new DefaultThreadFactory(name, true));
    threads.allowCoreThreadTimeOut(true);
  }

  /** Fails as {@link NodeException.Kind#BUSY} if the queue is full. */
  public <T extends @Nullable Object> CompletableFuture<T> submit(Task<T> task) {
    try {
      return CompletableFuture.supplyAsync(() -> start(task), threads)
          .thenCompose(started -> started);
    } catch (RejectedExecutionException e) {
      return CompletableFuture.failedFuture(
          new NodeException(NodeException.Kind.BUSY, "it is too busy, or stopping"));
    }
  }

  private static <T extends @Nullable Object> CompletableFuture<T> start(Task<T> task) {
    try {
      return task.start();
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  /** Lets queued work end. Interrupting it would close the files that it shares with others. */
  @Override
  public void close() {
    threads.shutdown();
    try {
      threads.awaitTermination(3, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
