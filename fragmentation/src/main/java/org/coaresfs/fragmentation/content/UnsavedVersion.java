package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.index.Entry;

/** A file as this client's programs left it, with changes that the file will not get. */
public interface UnsavedVersion extends AutoCloseable {
  long inode();

  /** The content from start to end. Whatever this client has in memory is inline. */
  List<Entry> entries();

  /** The content, once its blocks are on the nodes. They are held until this is closed. */
  FileVersion store() throws IOException;

  @Override
  void close();
}
