package org.coaresfs.fragmentation.fs;

/** What a file is opened for. */
public record Access(boolean read, boolean write, boolean append, boolean truncate) {
  public static final Access READ = new Access(true, false, false, false);
  public static final Access READ_WRITE = new Access(true, true, false, false);

  /** Linux also truncates a file that is opened only for reading. */
  public boolean changes() {
    return write || truncate;
  }
}
