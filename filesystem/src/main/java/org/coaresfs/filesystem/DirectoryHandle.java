package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.List;
import org.coaresfs.protocol.codec.Bytes;

/** An open directory. One thread at a time may use it. */
public interface DirectoryHandle extends AutoCloseable {
  /** An entry, and the offset at which the listing goes on after it. */
  record Entry(Bytes name, Stat stat, long nextOffset) {}

  /**
   * Up to {@code limit} entries, which are none only at the end. "." and ".." come first. An entry
   * that nobody touches appears exactly once, whatever happens to the others.
   *
   * @param offset 0, or an entry's {@code nextOffset}
   */
  List<Entry> read(long offset, int limit) throws IOException;

  @Override
  void close();
}
