package org.coaresfs.filesystem;

/** What a file is opened for. */
public record OpenMode(boolean read, boolean write, boolean append, boolean truncate) {
  public static final OpenMode READ = new OpenMode(true, false, false, false);
  public static final OpenMode READ_WRITE = new OpenMode(true, true, false, false);

  /** Linux also truncates a file that is opened only for reading. */
  public boolean changes() {
    return write || truncate;
  }
}
