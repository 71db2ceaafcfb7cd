package org.coaresfs.fragmentation.content.store;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Files in the order in which their use ended, with the memory they take. Its owner guards it. */
final class UnusedFiles {
  private record Weighed(OpenFile file, long bytes) {}

  private final Map<Long, Weighed> files = new LinkedHashMap<>();
  private final long limitBytes;
  private long bytes;

  UnusedFiles(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** It must not be here yet. */
  void add(long inode, OpenFile file) {
    Weighed weighed = new Weighed(file, file.heapBytes());
    files.put(inode, weighed);
    bytes += weighed.bytes();
  }

  @Nullable OpenFile remove(long inode) {
    Weighed weighed = files.remove(inode);
    if (weighed == null) {
      return null;
    }
    bytes -= weighed.bytes();
    return weighed.file();
  }

  boolean isOverfull() {
    return bytes > limitBytes;
  }

  long oldest() {
    return files.keySet().iterator().next();
  }
}
