package org.coaresfs.fuse;

import java.time.Instant;
import org.coaresfs.filesystem.Stat;

/** Stands for a file's attributes in eight bytes, since the kernel may hold millions of inodes. */
final class Fingerprint {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private Fingerprint() {}

  /** Each step is one to one, so attributes that differ in one field never come out the same. */
  static long of(Stat stat) {
    long hash = 0;
    for (long field :
        new long[] {
          stat.mode(), stat.links(), stat.uid(), stat.gid(), stat.size(), stat.allocatedBytes()
        }) {
      hash = add(hash, field);
    }
    return add(add(add(hash, stat.accessed()), stat.modified()), stat.changed());
  }

  private static long add(long hash, Instant time) {
    return add(add(hash, time.getEpochSecond()), time.getNano());
  }

  private static long add(long hash, long field) {
    long mixed = (hash ^ field) * GOLDEN;
    return (mixed ^ (mixed >>> 32)) * GOLDEN;
  }
}
