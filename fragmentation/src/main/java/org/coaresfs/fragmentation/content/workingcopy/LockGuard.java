package org.coaresfs.fragmentation.content.workingcopy;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.fragmentation.content.SessionCheck;

/** Decides whether changes made under a lock may still be committed. Thread-safe. */
public final class LockGuard {
  private final SessionCheck session;
  private final AtomicLong outlivedFence;

  public LockGuard(long lockIndex, SessionCheck session) {
    this.session = session;
    this.outlivedFence = new AtomicLong(lockIndex);
  }

  /** A younger fence may be meant for the holder of another range, so the session decides. */
  public boolean survives(long fence) throws IOException {
    if (fence > outlivedFence.get() && !session.isAlive()) {
      return false;
    }
    outlivedFence.accumulateAndGet(fence, Math::max);
    return true;
  }
}
