package org.coaresfs.node;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.RequestHandler;

/**
 * Serves small reads on the network thread for as long as they come from memory, since handing one
 * to a pool costs more than the read. After one that had to wait, they go to the pool for a while.
 * Thread-safe.
 */
final class SmallReads {
  private static final int SMALL_BYTES = 32 << 10;
  private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** The network thread thus waits for the disk at most a twentieth of the time. */
  private static final int REST_FACTOR = 20;

  private final LongSupplier nanoTime;
  private volatile long restUntilNanos;

  SmallReads(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.restUntilNanos = nanoTime.getAsLong();
  }

  /** Whether the request is small, and the last of its kind were quick. */
  boolean suits(Request request) {
    boolean small =
        (request instanceof Request.GetFragment get && get.length() <= SMALL_BYTES)
            || (request instanceof Request.HaveFragments have && have.ids().size() <= 1);
    return small && nanoTime.getAsLong() - restUntilNanos >= 0;
  }

  CompletableFuture<Reply> serve(Request request, RequestHandler replica) {
    long began = nanoTime.getAsLong();
    CompletableFuture<Reply> reply = replica.handle(request);
    long took = nanoTime.getAsLong() - began;
    if (took > SLOW_NANOS) {
      restUntilNanos = began + REST_FACTOR * took;
    }
    return reply;
  }
}
