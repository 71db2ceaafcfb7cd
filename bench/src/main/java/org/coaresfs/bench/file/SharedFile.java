package org.coaresfs.bench.file;

import java.io.Closeable;
import java.io.IOException;
import org.coaresfs.protocol.codec.Bytes;

/** One client's handle on a file that others change too. It belongs to one thread at a time. */
public interface SharedFile extends Closeable {
  /** The file's whole content. */
  Bytes read() throws IOException;

  /**
   * The content that the next update must be an edit of: what this client last read or wrote. It
   * may have to read, if the last update met another writer's.
   */
  Bytes base() throws IOException;

  /** Stores an edit of {@link #base}, and says whether all of it was acknowledged. */
  boolean update(Bytes content) throws IOException;

  /** Deletes the file, if its algorithm can. The published ones cannot. */
  default void delete() throws IOException {}

  @Override
  default void close() throws IOException {}
}
