package org.coaresfs.consensus.crash;

/** How a node stops, and so what becomes of all that it has not synced. */
enum Crash {
  /** The process ends, and the kernel keeps everything. */
  KILL,
  /** Every node loses power, and all that it has not synced. */
  BLACKOUT,
  /** The changes of directories have reached the disk, and those of files have not. */
  DATA_LOST,
  /** The sizes of files have reached it too, so that new sectors read as zeros. */
  ZEROED,
  /** The changes of directories and of each file have reached it up to some point. */
  CUT_SHORT,
  /** Likewise, but any of a file's sectors may have reached it. */
  TORN
}
