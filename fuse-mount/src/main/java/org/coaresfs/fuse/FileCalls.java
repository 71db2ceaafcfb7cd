package org.coaresfs.fuse;

import static org.coaresfs.fuse.Adapter.caller;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.fuse.lowlevel.Operations.Created;
import org.coaresfs.fuse.lowlevel.Operations.Opened;
import org.coaresfs.fuse.lowlevel.Operations.Origin;
import org.coaresfs.fuse.lowlevel.Operations.Write;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** Calls on open regular files. */
record FileCalls(Adapter mount) implements Operations.Files {
  private static final int FALLOC_KEEP_SIZE = 0x01;
  private static final int FALLOC_PUNCH_HOLE = 0x02;
  private static final int FALLOC_ZERO_RANGE = 0x10;
  private static final int SEEK_DATA = 3;
  private static final int SEEK_HOLE = 4;

  @Override
  public Opened open(Origin origin, long inode, int flags) throws IOException {
    return new Opening(mount, origin, new OpenFlags(flags)).open(inode);
  }

  @Override
  public Created create(Origin origin, long parent, Bytes name, int mode, int flags)
      throws IOException {
    return new Opening(mount, origin, new OpenFlags(flags)).create(mount.inode(parent), name, mode);
  }

  @Override
  public void read(Origin origin, long handle, long offset, ByteBuffer into) throws IOException {
    file(handle).read(caller(origin), offset, into);
  }

  @Override
  public CompletableFuture<Void> write(Origin origin, long handle, Write write) throws IOException {
    Descriptor descriptor = mount.descriptors().get(handle);
    FileHandle file = descriptor.use();
    OpenFlags flags = new OpenFlags(write.openFlags());
    if (write.unprivileged()) {
      Privileges.dropModeBits(mount, origin, file.knownStat());
    }
    if (descriptor.isDirect()) {
      Privileges.dropCapabilities(mount, file.inode());
    }
    long length = flags.appends() ? KernelCaches.TO_THE_END : write.data().remaining();
    if (flags.appends()) {
      append(descriptor, write.data());
    } else {
      file.write(write.offset(), write.data());
    }
    if (!descriptor.isDirect()) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<Void> visible = mount.pages().bypassed(descriptor, write.offset(), length);
    // After a write through its page cache, the kernel asks for the sync itself.
    if (flags.syncs()) {
      syncAfterWrite(file);
    }
    return visible;
  }

  @Override
  public void flush(long handle, long lockOwner) throws IOException {
    file(handle).flush(lockOwner);
  }

  @Override
  public void fsync(long handle) throws IOException {
    file(handle).sync();
  }

  @Override
  public void release(long handle) throws IOException {
    Optional<Descriptor> descriptor = mount.descriptors().remove(handle);
    if (descriptor.isPresent()) {
      descriptor.get().inode().closed(descriptor.get().mayCachePages());
      descriptor.get().use().close();
    }
  }

  /** Space is never reserved: blocks are shared, and every write makes new ones. */
  @Override
  public void fallocate(long handle, int mode, long offset, long length) throws IOException {
    FileHandle file = file(handle);
    boolean keepSize = (mode & FALLOC_KEEP_SIZE) != 0;
    int kind = mode & ~FALLOC_KEEP_SIZE;
    if (kind != 0 && kind != FALLOC_PUNCH_HOLE && kind != FALLOC_ZERO_RANGE) {
      throw new ErrnoException(Errno.EOPNOTSUPP);
    }
    if (!keepSize) {
      file.extend(offset + length);
    }
    if (kind != 0) {
      file.punch(offset, length);
    } else if (keepSize) {
      // Nothing changes, but the times move as if it had.
      file.extend(0);
    }
  }

  @Override
  public long copyFileRange(long source, long sourceOffset, long target, long offset, long length)
      throws IOException {
    return file(target).copyFrom(file(source), sourceOffset, offset, length);
  }

  @Override
  public long lseek(long handle, long offset, int whence) throws IOException {
    if (whence != SEEK_DATA && whence != SEEK_HOLE) {
      throw new ErrnoException(Errno.EINVAL);
    }
    FileHandle file = file(handle);
    OptionalLong found =
        offset < 0
            ? OptionalLong.empty()
            : whence == SEEK_DATA ? file.seekData(offset) : file.seekHole(offset);
    return found.orElseThrow(() -> new ErrnoException(Errno.ENXIO));
  }

  private FileHandle file(long handle) throws ErrnoException {
    return mount.descriptors().get(handle).use();
  }

  /** A descriptor that got O_APPEND from {@code fcntl} has left a copy in the page cache. */
  private void append(Descriptor descriptor, ByteBuffer data) throws IOException {
    descriptor.file().append(data);
    descriptor.inode().appended();
    if (!descriptor.isDirect()) {
      mount.pages().dropSoon(descriptor, descriptor.file().knownStat().cacheToken());
    }
  }

  /** The write has happened, so it must not be repeated. */
  private static void syncAfterWrite(FileHandle file) throws IOException {
    try {
      file.sync();
    } catch (InterruptedIOException e) {
      throw new ErrnoException(Errno.EIO);
    }
  }
}
