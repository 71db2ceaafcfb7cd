package org.coaresfs.namespace.names;

import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/** Decides, each time that a change is about to be sent, whether it still may be. */
public interface Permit {
  Permit ALWAYS = () -> CompletableFuture.completedFuture(true);

  /** Completes when the change may go. A failure becomes the change's own. It must not block. */
  CompletableFuture<?> check();

  /** The id of a session after whose end the change must be refused, however late it arrives. */
  default OptionalLong session() {
    return OptionalLong.empty();
  }
}
