package org.coaresfs.fuse;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps a mapped page from undoing a write. Until the write is answered the pages under it may hold
 * older bytes, so write-backs leave its range out. The kernel sends one write at a time for a file.
 * The lock orders it with the write-backs.
 */
final class WriteShield {
  /** Where written-back bytes go. */
  interface Target {
    void write(long offset, ByteBuffer data) throws IOException;
  }

  private final Lock lock = new ReentrantLock();
  private volatile Range shielded = Range.NONE;

  private record Range(long start, long end) {
    static final Range NONE = new Range(0, 0);
  }

  /** Call it before the write is made, and {@link #end} when no old page is left. */
  void begin(long start, long end) throws InterruptedIOException {
    try {
      lock.lockInterruptibly();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted behind the write-back of a mapped page");
    }
    try {
      shielded = new Range(start, end);
    } finally {
      lock.unlock();
    }
  }

  void end() {
    shielded = Range.NONE;
  }

  void writeBack(long offset, ByteBuffer pages, Target target) throws IOException {
    lock.lock();
    try {
      Range range = shielded;
      int length = pages.remaining();
      int before = (int) Math.max(0, Math.min(length, range.start() - offset));
      int after = (int) Math.max(0, Math.min(length, range.end() - offset));
      if (before > 0) {
        target.write(offset, pages.slice(pages.position(), before));
      }
      if (after < length) {
        target.write(offset + after, pages.slice(pages.position() + after, length - after));
      }
    } finally {
      lock.unlock();
    }
  }
}
