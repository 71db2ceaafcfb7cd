package org.coaresfs.protocol.netty;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the memory that a server's unsent replies take together. Nobody ever waits for it, so it
 * cannot deadlock nodes that call each other; {@link UnsentReplies} acts on its levels.
 * Thread-safe.
 */
final class ReplyBudget {
  static final long LIMIT_BYTES = 64 << 20;

  private final long limitBytes;
  private final AtomicLong usedBytes = new AtomicLong();
  private final AtomicLong refusals = new AtomicLong();

  ReplyBudget(int maxFrameBytes) {
    this.limitBytes = Math.max(LIMIT_BYTES, 8L * maxFrameBytes);
  }

  void add(long bytes) {
    usedBytes.addAndGet(bytes);
  }

  long usedBytes() {
    return usedBytes.get();
  }

  /** Half is taken, so clients get no more until they have read what they were sent. */
  boolean isTight() {
    return usedBytes() > limitBytes / 2;
  }

  /** Threads that ask at the same moment may go over the limit by a reply each. */
  boolean admits(long bytes) {
    boolean fits = usedBytes() + bytes <= limitBytes;
    if (!fits) {
      refusals.incrementAndGet();
    }
    return fits;
  }

  /** How many replies have not been admitted, ever. */
  long refusals() {
    return refusals.get();
  }

  /** Even the room for small replies, above the limit, is gone. */
  boolean isOverdrawn() {
    return usedBytes() > limitBytes + limitBytes / 4;
  }
}
