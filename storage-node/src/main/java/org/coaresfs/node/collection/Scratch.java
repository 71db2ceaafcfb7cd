package org.coaresfs.node.collection;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Where a driver puts the marks that do not fit its memory. Nothing there outlives its process. */
public interface Scratch {
  /** Has no room, so that a large volume takes several passes. */
  Scratch NONE =
      () -> {
        throw new IOException("there is no scratch space");
      };

  /** An empty file, which is gone once it is closed. */
  File open() throws IOException;

  /** Owned by one thread. It may return other bytes than were written. */
  interface File extends Closeable {
    /** Writes all of the bytes, or fails if there is no room to spare. */
    void write(long offset, ByteBuffer bytes) throws IOException;

    /** Fills the buffer. */
    void read(long offset, ByteBuffer into) throws IOException;
  }
}
