package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.coaresfs.fuse.lowlevel.Operations.Changes;
import org.coaresfs.fuse.lowlevel.Operations.LockType;
import org.coaresfs.fuse.lowlevel.Operations.Opened;
import org.coaresfs.fuse.lowlevel.Operations.Range;
import org.coaresfs.protocol.codec.Bytes;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Flock;
import ru.serce.jnrfuse.struct.Timespec;

/** Reads and fills in the structs that libfuse passes to an upcall. */
final class Arguments {
  static final int LOCK_NB = 4;

  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  private Arguments() {}

  static Bytes string(long address) {
    return Bytes.wrap(MEMORY.getZeroTerminatedByteArray(address));
  }

  static Bytes bytes(long address, long length) {
    byte[] copy = new byte[(int) length];
    MEMORY.getByteArray(address, copy, 0, copy.length);
    return Bytes.wrap(copy);
  }

  static long handle(long fileInfo) {
    return fileInfo == 0
        ? Operations.NO_HANDLE
        : MEMORY.getLong(fileInfo + Layout.FILE_INFO_HANDLE);
  }

  static int openFlags(long fileInfo) {
    return MEMORY.getInt(fileInfo + Layout.FILE_INFO_FLAGS);
  }

  static boolean isWriteBack(long fileInfo) {
    return (MEMORY.getInt(fileInfo + Layout.FILE_INFO_BITS) & Layout.BIT_WRITEPAGE) != 0;
  }

  static long lockOwner(long fileInfo) {
    return MEMORY.getLong(fileInfo + Layout.FILE_INFO_LOCK_OWNER);
  }

  /** Fills in a {@code struct fuse_file_info}, and gives its address. */
  static long opened(long fileInfo, Opened opened) {
    MEMORY.putLong(fileInfo + Layout.FILE_INFO_HANDLE, opened.handle());
    MEMORY.putInt(
        fileInfo + Layout.FILE_INFO_BITS,
        (opened.keepCache() ? Layout.BIT_KEEP_CACHE : 0)
            | (opened.directIo() ? Layout.BIT_DIRECT_IO : 0));
    return fileInfo;
  }

  static Changes changes(long address, int toSet) {
    FileStat stat = FileStat.of(Outbox.pointer(address));
    Instant now = Instant.now();
    return new Changes(
        ifSet(toSet & Layout.SET_MODE, stat.st_mode.intValue()),
        ifSet(toSet & Layout.SET_UID, stat.st_uid.intValue()),
        ifSet(toSet & Layout.SET_GID, stat.st_gid.intValue()),
        (toSet & Layout.SET_SIZE) == 0
            ? OptionalLong.empty()
            : OptionalLong.of(stat.st_size.longValue()),
        (toSet & Layout.SET_ATIME_NOW) != 0
            ? Optional.of(now)
            : ifSet(toSet & Layout.SET_ATIME, stat.st_atim),
        (toSet & Layout.SET_MTIME_NOW) != 0
            ? Optional.of(now)
            : ifSet(toSet & Layout.SET_MTIME, stat.st_mtim));
  }

  /** From a {@code struct flock}, where a length of 0 reaches to the largest offset. */
  static Range range(long address) {
    Flock lock = Flock.of(Outbox.pointer(address));
    LockType type =
        switch (lock.l_type.intValue()) {
          case Flock.F_RDLCK -> LockType.SHARED;
          case Flock.F_WRLCK -> LockType.EXCLUSIVE;
          default -> LockType.UNLOCKED;
        };
    long first = lock.l_start.longValue();
    long length = lock.l_len.longValue();
    return new Range(
        type, first, length == 0 ? Long.MAX_VALUE : first + length - 1, lock.l_pid.intValue());
  }

  /** From the operation of {@code flock(2)}. */
  static Range wholeFile(int operation, int pid) {
    LockType type =
        switch (operation & ~LOCK_NB) {
          case Flock.LOCK_SH -> LockType.SHARED;
          case Flock.LOCK_EX -> LockType.EXCLUSIVE;
          default -> LockType.UNLOCKED;
        };
    return new Range(type, 0, Long.MAX_VALUE, pid);
  }

  /** Overwrites a {@code struct flock} with the answer to a test, and gives its address. */
  static long obstacle(long address, Optional<Range> obstacle) {
    Flock lock = Flock.of(Outbox.pointer(address));
    lock.l_type.set((short) Flock.F_UNLCK);
    obstacle.ifPresent(
        range -> {
          lock.l_type.set(
              (short) (range.type() == LockType.SHARED ? Flock.F_RDLCK : Flock.F_WRLCK));
          lock.l_start.set(range.first());
          lock.l_len.set(range.last() == Long.MAX_VALUE ? 0 : range.last() - range.first() + 1);
          lock.l_pid.set(range.pid());
        });
    return address;
  }

  private static OptionalInt ifSet(int bit, int value) {
    return bit == 0 ? OptionalInt.empty() : OptionalInt.of(value);
  }

  /** Times are clamped, as local file systems do, to a billion years either way. */
  private static Optional<Instant> ifSet(int bit, Timespec time) {
    if (bit == 0) {
      return Optional.empty();
    }
    long seconds =
        Math.max(
            Instant.MIN.getEpochSecond(),
            Math.min(Instant.MAX.getEpochSecond(), time.tv_sec.longValue()));
    return Optional.of(Instant.ofEpochSecond(seconds, time.tv_nsec.longValue()));
  }
}
