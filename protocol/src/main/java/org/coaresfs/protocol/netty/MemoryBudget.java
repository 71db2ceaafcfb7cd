package org.coaresfs.protocol.netty;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Bounds the memory that all of a server's requests take together. Guarded by this. */
final class MemoryBudget {
  private final long limitBytes;
  private final Set<Runnable> waiting = new LinkedHashSet<>();
  private long usedBytes;

  MemoryBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /**
   * Takes the bytes, going over the limit by at most one request, or calls back later to try again.
   */
  synchronized boolean take(long bytes, Runnable retry) {
    if (usedBytes >= limitBytes) {
      waiting.add(retry);
      return false;
    }
    usedBytes += bytes;
    return true;
  }

  void give(long bytes) {
    List<Runnable> woken;
    synchronized (this) {
      usedBytes -= bytes;
      if (usedBytes >= limitBytes || waiting.isEmpty()) {
        return;
      }
      woken = List.copyOf(waiting);
      waiting.clear();
    }
    woken.forEach(Runnable::run);
  }
}
