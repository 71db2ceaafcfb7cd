package org.coaresfs.fuse.lowlevel;

import java.io.IOException;
import java.nio.file.Path;
import jnr.ffi.LibraryLoader;
import jnr.ffi.annotations.Out;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Reads extended attributes by path. The JDK would open the file, which a mount that merges saves
 * takes for the start of an edit.
 */
public final class PathAttributes {
  /** From the C library. */
  public interface Libc {
    long getxattr(byte[] path, byte[] name, @Out byte[] value, long bytes);

    String strerror(int errno);
  }

  private final Libc libc = LibraryLoader.create(Libc.class).failImmediately().load("libc.so.6");

  /** The value, or {@code ENODATA} if the file or its file system has no such attribute. */
  public Bytes get(Path file, String name, int maxBytes) throws IOException {
    byte[] value = new byte[maxBytes];
    long length =
        libc.getxattr(Libfuse.cString(file.toString()), Libfuse.cString(name), value, maxBytes);
    if (length >= 0) {
      return Bytes.wrap(value, 0, (int) length);
    }
    int errno = Libfuse.errno();
    if (errno == Errno.ENODATA.number() || errno == Errno.EOPNOTSUPP.number()) {
      throw new ErrnoException(Errno.ENODATA);
    } else if (errno == Errno.EACCES.number()) {
      throw new ErrnoException(Errno.EACCES, "permission denied; run as a user who may read it");
    } else if (errno == Errno.EROFS.number()) {
      throw new ErrnoException(Errno.EROFS, "it is in a snapshot; name a live file, or a copy");
    }
    throw new IOException(libc.strerror(errno));
  }
}
