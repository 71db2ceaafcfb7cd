package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import jnr.ffi.Pointer;
import jnr.ffi.Runtime;
import jnr.ffi.Struct;
import org.coaresfs.fuse.lowlevel.Operations.Capacity;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Status;
import org.coaresfs.protocol.codec.Bytes;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/** Native memory in which replies are built. One thread owns it. */
final class Outbox implements AutoCloseable {
  /** What programs take for the best size of a read or write. */
  private static final int IO_BLOCK_BYTES = 128 << 10;

  private static final int STATFS_BLOCK_BYTES = 4096;
  private static final int STAT_BLOCK_BYTES = 512;
  private static final int STRUCT_BYTES = 256;
  private static final int NAME_BYTES = 1024;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  private final long entry = allocate(STRUCT_BYTES);
  private final long other = allocate(NAME_BYTES);
  private final long data = allocate(Handshake.MAX_TRANSFER_BYTES);
  private final ByteBuffer dataView = view(data, Handshake.MAX_TRANSFER_BYTES);
  private final FileStat stat = FileStat.of(pointer(entry + Layout.ENTRY_STAT));
  private final long timeouts = entry + Layout.ENTRY_STAT + Struct.size(stat);

  /** Zeroed memory. */
  static long allocate(int bytes) {
    long address = MEMORY.allocateMemory(bytes, true);
    if (address == 0) {
      throw new OutOfMemoryError("no native memory for a FUSE buffer");
    }
    return address;
  }

  static ByteBuffer view(long address, int bytes) {
    return MEMORY.newDirectByteBuffer(address, bytes);
  }

  static Pointer pointer(long address) {
    return Pointer.wrap(Runtime.getSystemRuntime(), address);
  }

  static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }

  long dataAddress() {
    return data;
  }

  /** An empty buffer at {@link #dataAddress}. */
  ByteBuffer data(long bytes) {
    return dataView.clear().limit(Math.toIntExact(bytes));
  }

  /** How much was put into the last buffer from {@link #data}. */
  int filledBytes() {
    return dataView.position();
  }

  /** Gives the address of a {@code struct stat}. */
  long status(Status status) {
    stat.st_ino.set(status.inode());
    stat.st_mode.set(status.mode());
    stat.st_nlink.set(status.links());
    stat.st_uid.set(status.uid());
    stat.st_gid.set(status.gid());
    stat.st_rdev.set(status.device());
    stat.st_size.set(status.size());
    stat.st_blksize.set(IO_BLOCK_BYTES);
    stat.st_blocks.set((status.allocatedBytes() + STAT_BLOCK_BYTES - 1) / STAT_BLOCK_BYTES);
    set(stat.st_atim, status.accessed());
    set(stat.st_mtim, status.modified());
    set(stat.st_ctim, status.changed());
    return entry + Layout.ENTRY_STAT;
  }

  /** Gives the address of a {@code struct fuse_entry_param}. Inodes have one generation. */
  long entry(Entry value) {
    status(value.status());
    MEMORY.putLong(entry + Layout.ENTRY_INODE, value.status().inode());
    MEMORY.putDouble(timeouts, seconds(value.status().timeout()));
    MEMORY.putDouble(timeouts + Double.BYTES, seconds(value.timeout()));
    return entry;
  }

  /** Gives the address of a C string. */
  long name(Bytes name) {
    MEMORY.putZeroTerminatedByteArray(
        other, name.array(), name.offset(), Objects.checkIndex(name.length(), NAME_BYTES));
    return other;
  }

  /** Gives the address of a {@code struct statvfs}. Inodes are limited only by space. */
  long capacity(Capacity capacity) {
    MEMORY.setMemory(other, STRUCT_BYTES, (byte) 0);
    Statvfs statvfs = Statvfs.of(pointer(other));
    statvfs.f_bsize.set(STATFS_BLOCK_BYTES);
    statvfs.f_frsize.set(STATFS_BLOCK_BYTES);
    statvfs.f_blocks.set(capacity.totalBytes() / STATFS_BLOCK_BYTES);
    statvfs.f_bfree.set(capacity.freeBytes() / STATFS_BLOCK_BYTES);
    statvfs.f_bavail.set(capacity.freeBytes() / STATFS_BLOCK_BYTES);
    statvfs.f_namemax.set(capacity.maxNameBytes());
    return other;
  }

  @Override
  public void close() {
    MEMORY.freeMemory(entry);
    MEMORY.freeMemory(other);
    MEMORY.freeMemory(data);
  }

  private static void set(Timespec field, Instant time) {
    field.tv_sec.set(time.getEpochSecond());
    field.tv_nsec.set(time.getNano());
  }
}
