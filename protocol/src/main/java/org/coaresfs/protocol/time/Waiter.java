package org.coaresfs.protocol.time;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** The one way in which blocking code waits, so that a simulator or an interrupt can step in. */
public interface Waiter {
  /** Parks the calling thread, until the result is there or the thread is interrupted. */
  Waiter BLOCKING =
      new Waiter() {
        @Override
        public <T extends @Nullable Object> T await(CompletableFuture<T> future)
            throws IOException {
          try {
            return future.isDone() ? Futures.result(future) : future.get();
          } catch (ExecutionException e) {
            return Futures.result(future);
          } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for the nodes");
          }
        }
      };

  /**
   * Gives the future's value, or throws its failure as {@link Futures#result} does.
   *
   * @throws InterruptedIOException if the wait was ended early; the work itself goes on
   */
  <T extends @Nullable Object> T await(CompletableFuture<T> future) throws IOException;
}
