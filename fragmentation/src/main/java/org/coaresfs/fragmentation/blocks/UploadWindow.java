package org.coaresfs.fragmentation.blocks;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.time.Waiter;

/** Counts the bytes on their way to the nodes, and holds writers back. Guarded by its monitor. */
final class UploadWindow {
  private final long limitBytes;
  private long sendingBytes;

  /** Incomplete exactly while the window is full. */
  private CompletableFuture<Void> room = CompletableFuture.completedFuture(null);

  private boolean full;

  UploadWindow(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  synchronized void enter(int bytes) {
    sendingBytes += bytes;
    if (sendingBytes > limitBytes && !full) {
      full = true;
      room = new CompletableFuture<>();
    }
  }

  void leave(int bytes) {
    CompletableFuture<Void> opened;
    synchronized (this) {
      sendingBytes -= bytes;
      if (!full || sendingBytes > limitBytes) {
        return;
      }
      full = false;
      opened = room;
    }
    opened.complete(null);
  }

  /** Each writer may then add one write, so the limit is passed by at most that much a thread. */
  void awaitRoom(Waiter waiter) throws IOException {
    CompletableFuture<Void> awaited;
    synchronized (this) {
      awaited = room;
    }
    if (!awaited.isDone()) {
      waiter.await(awaited);
    }
  }
}
