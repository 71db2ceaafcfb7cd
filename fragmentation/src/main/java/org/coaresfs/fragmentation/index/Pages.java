package org.coaresfs.fragmentation.index;

import java.io.IOException;
import org.coaresfs.protocol.BlockId;

/** Where index pages come from. */
@FunctionalInterface
public interface Pages {
  /** The page with this id, waiting for it if need be. */
  IndexPage load(BlockId id) throws IOException;
}
