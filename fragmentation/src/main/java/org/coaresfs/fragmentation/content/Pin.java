package org.coaresfs.fragmentation.content;

/** Keeps a file's state in memory while background work needs it. */
interface Pin {
  void acquire();

  void release();
}
