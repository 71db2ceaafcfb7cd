package org.coaresfs.fuse;

import static org.coaresfs.fuse.Adapter.caller;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Stat;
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
    return new Opening(mount, origin, new OpenFlags(flags)).create(parent, name, mode);
  }

  @Override
  public void read(Origin origin, long handle, long offset, ByteBuffer into, Runnable reply)
      throws IOException {
    Descriptor descriptor = mount.descriptors().get(handle);
    Reads reads = descriptor.inode().reads();
    Reads.Read read = reads.begin(Span.of(offset, into.remaining()), origin.threadId());
    try {
      mount.pages().watch(descriptor);
      descriptor.use().read(caller(origin), offset, into);
      reply.run();
    } finally {
      reads.end(read);
    }
  }

  @Override
  public CompletableFuture<Void> write(Origin origin, long handle, Write write) throws IOException {
    return new Writing(mount, mount.descriptors().get(handle), write).run(origin);
  }

  @Override
  public void writeBack(long handle, long offset, ByteBuffer pages) throws IOException {
    Descriptor descriptor = mount.descriptors().get(handle);
    descriptor.inode().writingBack(1);
    try {
      descriptor.inode().shield().writeBack(offset, pages, descriptor.use()::write);
    } catch (IOException | RuntimeException e) {
      // The kernel keeps the pages as clean ones, with bytes that the file lacks.
      descriptor.inode().unseenWrite();
      throw e;
    } finally {
      descriptor.inode().writingBack(-1);
    }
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
      mount.inodes().closed(descriptor.get().file().inode(), descriptor.get().reach());
      descriptor.get().use().close();
    }
  }

  /** Space is never reserved: blocks are shared, and every write makes new ones. */
  @Override
  public void fallocate(Origin origin, long handle, int mode, long offset, long length)
      throws IOException {
    FileHandle file = file(handle);
    mount.files().admitWrite(caller(origin), file);
    boolean keepSize = (mode & FALLOC_KEEP_SIZE) != 0;
    int kind = mode & ~FALLOC_KEEP_SIZE;
    if (kind != 0 && kind != FALLOC_PUNCH_HOLE && kind != FALLOC_ZERO_RANGE) {
      throw new ErrnoException(Errno.EOPNOTSUPP);
    }
    if (kind != FALLOC_PUNCH_HOLE) {
      checkRoom(file.knownStat(), offset, length);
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
  public long copyFileRange(
      Origin origin, long source, long sourceOffset, long target, long offset, long length)
      throws IOException {
    FileHandle file = file(target);
    mount.files().admitWrite(caller(origin), file);
    return file.copyFrom(file(source), sourceOffset, offset, length);
  }

  @Override
  public CompletableFuture<Long> lseek(long handle, long offset, int whence) throws IOException {
    if (whence != SEEK_DATA && whence != SEEK_HOLE) {
      throw new ErrnoException(Errno.EINVAL);
    }
    if (offset < 0) {
      throw new ErrnoException(Errno.ENXIO);
    }
    Descriptor descriptor = mount.descriptors().get(handle);
    CompletableFuture<OptionalLong> search =
        whence == SEEK_DATA
            ? mount.holes().data(descriptor, offset)
            : mount.holes().hole(descriptor, offset);
    return search.thenApply(
        found -> found.orElseThrow(() -> new CompletionException(new ErrnoException(Errno.ENXIO))));
  }

  private FileHandle file(long handle) throws ErrnoException {
    return mount.descriptors().get(handle).use();
  }

  /** Refuses a range that cannot fit, even if all of the file's data should lie in it. */
  private void checkRoom(Stat file, long offset, long length) throws IOException {
    long inFile = Math.max(0, Math.min(length, file.size() - offset));
    long needed = length - Math.min(inFile, file.allocatedBytes());
    if (needed > 0 && needed > mount.files().space().freeBytes()) {
      throw new ErrnoException(Errno.ENOSPC);
    }
  }
}
