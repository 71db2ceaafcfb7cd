package org.coaresfs.fuse.lowlevel;

/** Hears of the kernel's requests, on the threads that serve them. It must be quick. */
public interface CallListener {
  /**
   * A request was served.
   *
   * @param operation its name in libfuse, such as "lookup"
   * @param bytes the file data that it read or wrote
   * @param errno 0 if it succeeded
   */
  void served(String operation, long nanos, long bytes, int errno);
}
