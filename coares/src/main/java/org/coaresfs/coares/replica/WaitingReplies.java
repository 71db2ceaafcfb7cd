package org.coaresfs.coares.replica;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Bounds the values of strict registers that have been read and wait for a sync, which a slow disk
 * would otherwise let fill the heap. Thread-safe.
 */
final class WaitingReplies {
  static final long LIMIT_BYTES = 32 << 20;

  private final AtomicLong waitingBytes = new AtomicLong();

  /** Gives the reply after the sync. Without room it fails as busy, and the client asks again. */
  CompletableFuture<Reply> until(CompletableFuture<Void> synced, Reply reply) {
    int bytes =
        !synced.isDone() && reply instanceof Reply.StrictState state
            ? state.value().orElse(Bytes.EMPTY).length()
            : 0;
    if (bytes == 0) {
      return synced.thenApply(done -> reply);
    } else if (waitingBytes.addAndGet(bytes) > LIMIT_BYTES) {
      waitingBytes.addAndGet(-bytes);
      return failedFuture(
          new NodeException(NodeException.Kind.BUSY, "too many of its replies wait for its disk"));
    }
    return synced
        .whenComplete((done, failure) -> waitingBytes.addAndGet(-bytes))
        .thenApply(done -> reply);
  }
}
