package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import org.coaresfs.protocol.codec.Bytes;

/** Hears of a snapshot's files. */
@FunctionalInterface
public interface GenesisVisitor {
  void file(long inode, Bytes genesis) throws IOException;
}
