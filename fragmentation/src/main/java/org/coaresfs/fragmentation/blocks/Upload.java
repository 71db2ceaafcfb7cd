package org.coaresfs.fragmentation.blocks;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.jspecify.annotations.Nullable;

/** One block on its way to the nodes. It keeps the bytes until they are there. Thread-safe. */
public final class Upload {
  private final int length;
  private final BlockHold hold;
  private final UploadWindow window;

  /** Guarded by this. Whichever thread needs it first works it out. */
  private @Nullable BlockId id;

  /** Null once the block is stored, by when the id is known. */
  private volatile @Nullable Bytes value;

  private volatile CompletableFuture<Void> outcome = new CompletableFuture<>();
  private volatile boolean abandoned;

  Upload(Bytes value, BlockHold hold, UploadWindow window) {
    this.value = value;
    this.length = value.length();
    this.hold = hold;
    this.window = window;
  }

  /** All of the block. This may take as long as hashing it, but never waits for a node. */
  public Extent.Stored extent() {
    return Extent.Stored.whole(id(), length);
  }

  synchronized BlockId id() {
    if (id == null) {
      id = BlockId.of(Objects.requireNonNull(value));
    }
    return id;
  }

  int length() {
    return length;
  }

  Optional<Bytes> unsentValue() {
    return Optional.ofNullable(value);
  }

  boolean isStored() {
    return value == null;
  }

  boolean hasFailed() {
    return outcome.isCompletedExceptionally();
  }

  /**
   * Keeps a failed block from failing a commit that does not name it. It can still be sent again.
   */
  void withdraw() {
    hold.remove(List.of(id()));
  }

  CompletableFuture<Void> outcome() {
    return outcome;
  }

  /** Sends the block, or sends it again after a failure. */
  void send(Executor executor) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    outcome = result;
    window.enter(length);
    executor.execute(
        () -> Futures.start(this::put).whenComplete((done, failure) -> finish(result, failure)));
  }

  /** Keeps a put that is yet to begin from leaving the block in the hold. */
  void abandon() {
    abandoned = true;
  }

  private CompletableFuture<Void> put() {
    BlockId key = id();
    if (abandoned) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<Void> stored = hold.put(key, Objects.requireNonNull(value));
    if (abandoned) {
      hold.remove(List.of(key));
    }
    return stored;
  }

  private void finish(CompletableFuture<Void> result, @Nullable Throwable failure) {
    if (failure == null) {
      value = null;
      result.complete(null);
    } else {
      result.completeExceptionally(Futures.cause(failure));
    }
    window.leave(length);
  }
}
