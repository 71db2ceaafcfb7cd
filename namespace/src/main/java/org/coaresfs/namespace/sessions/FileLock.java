package org.coaresfs.namespace.sessions;

import java.util.List;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A lock on the bytes from {@code first} to {@code last}, both included.
 *
 * @param pid the holder's process id on its own host, for F_GETLK
 */
public record FileLock(LockOwner owner, Mode mode, long first, long last, int pid) {
  /** The order is part of the log's format. */
  public enum Mode {
    SHARED,
    EXCLUSIVE,
    /** In a request: give the range up. */
    UNLOCKED
  }

  private static final List<Mode> MODES = List.of(Mode.values());

  public FileLock {
    if (first < 0 || last < first) {
      throw new IllegalArgumentException("a lock cannot run from " + first + " to " + last);
    }
  }

  public static FileLock wholeFile(LockOwner owner, Mode mode, int pid) {
    return new FileLock(owner, mode, 0, Long.MAX_VALUE, pid);
  }

  public FileLock over(long newFirst, long newLast) {
    return new FileLock(owner, mode, newFirst, newLast, pid);
  }

  public static FileLock read(Decoder in) {
    return new FileLock(
        new LockOwner(in.fixed64(), in.bool()),
        in.oneOf(MODES),
        in.natural(),
        in.natural(),
        in.fixed32());
  }

  public void write(Encoder out) {
    out.fixed64(owner.id())
        .bool(owner.flock())
        .u8(MODES.indexOf(mode))
        .varint(first)
        .varint(last)
        .fixed32(pid);
  }
}
