package org.coaresfs.node.store;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A disk whose syncs can be made to wait. */
public final class HangingDisk implements AutoCloseable {
  private volatile CompletableFuture<Void> answering = CompletableFuture.completedFuture(null);

  public Stores open(DataDirectory directory, Consumer<IOException> onFailure) throws IOException {
    return Stores.open(
        directory,
        (path, file) -> {
          answering.join();
          Disk.REAL.sync(path, file);
        },
        onFailure);
  }

  public void hang() {
    answering = new CompletableFuture<>();
  }

  public void resume() {
    answering.complete(null);
  }

  @Override
  public void close() {
    resume();
  }
}
