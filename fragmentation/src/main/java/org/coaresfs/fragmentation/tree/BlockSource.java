package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.codec.Bytes;

/** Where pages come from. Neighbours lie in one block, so it should cache whole blocks. */
@FunctionalInterface
public interface BlockSource {
  /** Exactly these bytes, waiting for them if need be. */
  Bytes read(Extent.Stored part) throws IOException;
}
