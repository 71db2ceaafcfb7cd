package org.coaresfs.fuse.posix;

import jnr.ffi.LibraryLoader;
import jnr.ffi.annotations.Out;

/** From the C library. It is public only for the loader. */
public interface Libc {
  Libc LOADED = LibraryLoader.create(Libc.class).failImmediately().load("libc.so.6");

  int openat(int directory, byte[] name, int flags, int mode);

  int close(int descriptor);

  int statx(int directory, byte[] name, int flags, int mask, @Out byte[] status);

  long getdents64(int directory, @Out byte[] entries, long bytes);

  long readlinkat(int directory, byte[] name, @Out byte[] target, long bytes);

  int mkdirat(int directory, byte[] name, int mode);

  int mknodat(int directory, byte[] name, int mode, long device);

  int symlinkat(byte[] target, int directory, byte[] name);

  int linkat(int directory, byte[] name, int newDirectory, byte[] newName, int flags);

  int renameat2(int directory, byte[] name, int newDirectory, byte[] newName, int flags);

  int unlinkat(int directory, byte[] name, int flags);

  int fchownat(int directory, byte[] name, int uid, int gid, int flags);

  int chmod(byte[] path, int mode);

  int utimensat(int directory, byte[] name, long[] times, int flags);

  long listxattr(byte[] path, @Out byte[] names, long bytes);

  long getxattr(byte[] path, byte[] name, @Out byte[] value, long bytes);

  int setxattr(byte[] path, byte[] name, byte[] value, long bytes, int flags);

  int geteuid();

  long read(int descriptor, @Out byte[] into, long bytes);

  int ftruncate(int descriptor, long size);

  long lseek(int descriptor, long offset, int whence);

  long sendfile(int target, int source, long sourceOffset, long bytes);

  /** The seventh argument is ignored. Without it, jnr-ffi garbles the sixth on x86-64. */
  long copy_file_range(
      int source, long sourceOffset, int target, long offset, long bytes, int flags, long ignored);

  String strerror(int errno);
}
