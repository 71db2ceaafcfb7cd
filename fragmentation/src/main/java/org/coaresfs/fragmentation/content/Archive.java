package org.coaresfs.fragmentation.content;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.codec.Bytes;

/** Keeps the versions that saves displace. Collection spares the blocks that they name. */
public interface Archive {
  Archive NONE = (inode, digest, genesis) -> CompletableFuture.completedFuture(false);

  /**
   * Says whether it has kept the version. It must not block.
   *
   * @param digest equal for equal bytes that are cut alike
   */
  CompletableFuture<Boolean> keep(long inode, long digest, Bytes genesis);
}
