package org.coaresfs.fragmentation.content.workingcopy;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.fragmentation.content.LeaseCheck;

/** Decides whether changes made under a lock may still be committed. Thread-safe. */
public final class LockGuard {
  private final LeaseCheck lease;
  private final AtomicLong outlivedFence;

  public LockGuard(long lockIndex, LeaseCheck lease) {
    this.lease = lease;
    this.outlivedFence = new AtomicLong(lockIndex);
  }

  /** A younger fence may be meant for the holder of another range, so the lease decides. */
  public boolean survives(long fence) throws IOException {
    if (fence > outlivedFence.get() && !lease.isAlive()) {
      return false;
    }
    outlivedFence.accumulateAndGet(fence, Math::max);
    return true;
  }
}
