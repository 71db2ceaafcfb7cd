package org.coaresfs.fuse.lowlevel;

/**
 * Offsets and constants from {@code fuse_lowlevel.h} and {@code linux/fuse.h}, which are the same
 * on x86-64 and aarch64. Only {@code struct stat} differs, and jnr-fuse describes that.
 */
final class Layout {
  static final int FILE_INFO_FLAGS = 0;
  static final int FILE_INFO_BITS = 4;
  static final int FILE_INFO_HANDLE = 16;
  static final int FILE_INFO_LOCK_OWNER = 24;
  static final int BIT_WRITEPAGE = 1;
  static final int BIT_DIRECT_IO = 2;
  static final int BIT_KEEP_CACHE = 4;

  static final int ENTRY_INODE = 0;
  static final int ENTRY_STAT = 16;

  static final int BUF_SIZE = 0;
  static final int BUF_MEMORY = 16;

  static final int ARGS_COUNT = 0;
  static final int ARGS_VECTOR = 8;
  static final int ARGS_BYTES = 24;

  static final int FORGET_COUNT = 8;
  static final int FORGET_BYTES = 16;

  static final int SET_MODE = 1;
  static final int SET_UID = 1 << 1;
  static final int SET_GID = 1 << 2;
  static final int SET_SIZE = 1 << 3;
  static final int SET_ATIME = 1 << 4;
  static final int SET_MTIME = 1 << 5;
  static final int SET_ATIME_NOW = 1 << 7;
  static final int SET_MTIME_NOW = 1 << 8;

  static final int IN_OPCODE = 4;
  static final int IN_UNIQUE = 8;
  static final int IN_UID = 24;
  static final int IN_GID = 28;
  static final int IN_PID = 32;
  static final int IN_BYTES = 40;
  static final int OUT_BYTES = 16;

  static final int OPCODE_FORGET = 2;
  static final int OPCODE_FLUSH = 25;
  static final int OPCODE_INIT = 26;
  static final int OPCODE_INTERRUPT = 36;
  static final int OPCODE_BATCH_FORGET = 42;

  static final int DIRENT_PLUS_NAME = 152;

  static final int WRITE_IN_FLAGS = 20;
  static final int WRITE_KILL_SUID = 1 << 2;

  static final int INIT_MAJOR = 0;
  static final int INIT_MINOR = 4;
  static final int INIT_MAX_READAHEAD = 8;
  static final int INIT_FLAGS = 12;
  static final int INIT_IN_FLAGS2 = 16;
  static final int INIT_OUT_MAX_BACKGROUND = 16;
  static final int INIT_OUT_CONGESTION = 18;
  static final int INIT_OUT_MAX_WRITE = 20;
  static final int INIT_OUT_TIME_GRAIN = 24;
  static final int INIT_OUT_MAX_PAGES = 28;
  static final int INIT_OUT_FLAGS2 = 32;
  static final int INIT_OUT_BYTES = 64;

  static final int ASYNC_READ = 1;
  static final int POSIX_LOCKS = 1 << 1;
  static final int ATOMIC_O_TRUNC = 1 << 3;
  static final int BIG_WRITES = 1 << 5;
  static final int FLOCK_LOCKS = 1 << 10;
  static final int DO_READDIRPLUS = 1 << 13;
  static final int PARALLEL_DIROPS = 1 << 18;
  static final int MAX_PAGES = 1 << 22;
  static final int CACHE_SYMLINKS = 1 << 23;
  static final int INIT_EXT = 1 << 30;

  /** In the second word of flags. */
  static final int DIRECT_IO_ALLOW_MMAP = 1 << 4;

  private Layout() {}
}
