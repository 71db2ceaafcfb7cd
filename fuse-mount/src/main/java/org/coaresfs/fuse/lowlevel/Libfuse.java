package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import jnr.ffi.LibraryLoader;
import jnr.ffi.LibraryOption;
import jnr.ffi.Runtime;
import org.jspecify.annotations.Nullable;

/** The native functions. Pointers travel as plain addresses, which costs no allocation. */
final class Libfuse {
  private static final List<String> SONAMES = List.of("libfuse3.so.3", "libfuse3.so.4");
  private static final Set<String> ARCHITECTURES = Set.of("amd64", "aarch64");

  /** Guarded by the class. */
  private static @Nullable Libfuse loaded;

  /** From {@code fuse_lowlevel.h}. */
  public interface Fuse {
    long fuse_session_new(long args, long operations, long operationsBytes, long userData);

    long fuse_session_new_versioned(
        long args, long operations, long operationsBytes, long version, long userData);

    int fuse_version();

    int fuse_session_mount(long session, byte[] mountPoint);

    int fuse_session_fd(long session);

    int fuse_session_receive_buf(long session, long buffer);

    void fuse_session_process_buf(long session, long buffer);

    void fuse_set_log_func(long function);

    int fuse_reply_err(long request, int errno);

    void fuse_reply_none(long request);

    int fuse_reply_entry(long request, long entry);

    int fuse_reply_create(long request, long entry, long fileInfo);

    int fuse_reply_attr(long request, long stat, double timeoutSeconds);

    int fuse_reply_open(long request, long fileInfo);

    int fuse_reply_write(long request, long count);

    int fuse_reply_buf(long request, long data, long bytes);

    int fuse_reply_statfs(long request, long statvfs);

    int fuse_reply_xattr(long request, long count);

    int fuse_reply_lock(long request, long flock);

    int fuse_reply_lseek(long request, long offset);

    /**
     * The C function has six arguments. The stubs that jnr-ffi makes on x86-64 garble a sixth, and
     * a seventh, which is ignored, has it call through libffi instead.
     */
    long fuse_add_direntry_plus(
        long request,
        long buffer,
        long bufferBytes,
        long name,
        long entry,
        long nextOffset,
        long ignored);

    int fuse_lowlevel_notify_inval_inode(long session, long inode, long offset, long length);

    int fuse_lowlevel_notify_inval_entry(long session, long directory, byte[] name, long bytes);
  }

  /** From the C library. */
  public interface Libc {
    int open(byte[] path, int flags);

    int close(int descriptor);

    long write(int descriptor, byte[] data, long bytes);

    int vsnprintf(long buffer, long bufferBytes, long format, long arguments);

    int statvfs(byte[] path, long statvfs);

    int mount(byte[] source, byte[] path, byte[] type, long flags, long data);

    int umount2(byte[] path, int flags);

    int geteuid();
  }

  final Fuse fuse;
  final Libc libc;

  private Libfuse(Fuse fuse) {
    this.fuse = fuse;
    this.libc = LibraryLoader.create(Libc.class).failImmediately().load("libc.so.6");
  }

  static synchronized Libfuse load() throws IOException {
    if (loaded == null) {
      String architecture = System.getProperty("os.arch");
      if (!ARCHITECTURES.contains(architecture)) {
        throw new IOException(
            "cannot mount on " + architecture + "; use Linux on x86-64 or 64-bit ARM");
      }
      loaded = new Libfuse(loadFuse());
    }
    return loaded;
  }

  /** Of this thread's last call into the C library. */
  static int errno() {
    return Runtime.getSystemRuntime().getLastError();
  }

  static byte[] cString(String text) {
    return (text + '\0').getBytes(UTF_8);
  }

  private static Fuse loadFuse() throws IOException {
    UnsatisfiedLinkError last = null;
    for (String soname : SONAMES) {
      try {
        return LibraryLoader.create(Fuse.class)
            .option(LibraryOption.IgnoreError, true)
            .failImmediately()
            .load(soname);
      } catch (UnsatisfiedLinkError e) {
        last = e;
      }
    }
    throw new IOException("cannot load libfuse 3; install the fuse3 package", last);
  }
}
