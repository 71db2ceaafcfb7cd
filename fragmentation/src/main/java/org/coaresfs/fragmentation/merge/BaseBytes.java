package org.coaresfs.fragmentation.merge;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A writer's own copy of its base, which outlasts the base's blocks on the nodes. */
public interface BaseBytes {
  /** Fills the buffer. The range lies within the base. */
  void read(long position, ByteBuffer into) throws IOException;
}
