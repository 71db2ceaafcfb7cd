package org.coaresfs.protocol;

import java.util.concurrent.CompletableFuture;

/** The paper's consensus service: it decides which view follows which. */
public interface ViewConsensus {
  /** The view that was decided last, no older than any decided before this call. */
  CompletableFuture<View> read();

  /**
   * Decides {@code next} if its revision is one above the last decided. Either way it gives the
   * view that is then the last, which may already be a later one.
   */
  CompletableFuture<View> propose(View next);
}
