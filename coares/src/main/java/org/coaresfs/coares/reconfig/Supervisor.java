package org.coaresfs.coares.reconfig;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.BlockId;

/** Watches a reconfiguration, paces it, and decides what may be lost. Its calls must not block. */
public interface Supervisor {

  /**
   * What has been done so far.
   *
   * @param blockShare how much of the blocks' key space is done, from 0 to 1
   */
  record Progress(long registers, long blocks, long bytesSent, double blockShare) {}

  /** Called first, if this driver goes on from what earlier ones have done. */
  default void onResumed(Progress earlier) {}

  /** Called after each batch; the next starts when the future completes. */
  default CompletableFuture<Void> onProgress(Progress progress) {
    return completedFuture(null);
  }

  /**
   * Called before finalizing, if there are blocks that could not be read. Most are the remains of
   * unfinished uploads. A failed future keeps the configuration pending.
   */
  CompletableFuture<Void> onUnreadable(Set<BlockId> blocks);
}
