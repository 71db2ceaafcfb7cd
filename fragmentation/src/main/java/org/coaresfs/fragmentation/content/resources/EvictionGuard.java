package org.coaresfs.fragmentation.content.resources;

/** Keeps a file's state in memory while background work needs it. */
public interface EvictionGuard {
  void acquire();

  void release();
}
