package org.coaresfs.fuse;

import org.coaresfs.filesystem.OpenMode;

/** The flags of {@code open(2)} that matter here. They are the same on x86-64 and aarch64. */
record OpenFlags(int bits) {
  private static final int O_ACCMODE = 03;
  private static final int O_RDONLY = 0;
  private static final int O_WRONLY = 01;
  private static final int O_EXCL = 0200;
  private static final int O_TRUNC = 01000;
  private static final int O_APPEND = 02000;

  /** Part of O_SYNC too. */
  private static final int O_DSYNC = 010000;

  OpenMode access() {
    int mode = bits & O_ACCMODE;
    return new OpenMode(mode != O_WRONLY, mode != O_RDONLY, appends(), (bits & O_TRUNC) != 0);
  }

  boolean appends() {
    return (bits & O_APPEND) != 0;
  }

  boolean isExclusive() {
    return (bits & O_EXCL) != 0;
  }

  boolean syncs() {
    return (bits & O_DSYNC) != 0;
  }
}
