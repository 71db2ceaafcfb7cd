package org.coaresfs.simulator.disk;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.simulator.time.EventLoop;

/** The changes to one store that are not on disk yet. The running thread owns it. */
final class WriteCache {

  private static final Duration SLOW_SYNC = Duration.ofMillis(100);
  private static final double PERCENT_SLOW = 3;

  private final EventLoop loop;
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private Duration usualSync = Duration.ofMillis(2);
  private long synced;
  private long crashes;
  private long lastSyncEndsNanos;

  WriteCache(EventLoop loop) {
    this.loop = loop;
  }

  void setUsualSync(Duration longest) {
    usualSync = longest;
  }

  /** Notes a change that has been made, with the way to take it back. */
  void changed(Runnable reversal) {
    undo.add(reversal);
  }

  CompletableFuture<Void> sync() {
    if (undo.isEmpty()) {
      return completedFuture(null);
    }
    long target = synced + undo.size();
    long life = crashes;
    long takes = loop.chance().upTo(loop.chance().percent(PERCENT_SLOW) ? SLOW_SYNC : usualSync);
    lastSyncEndsNanos = Math.max(lastSyncEndsNanos, loop.nanoTime() + takes);
    CompletableFuture<Void> done = new CompletableFuture<>();
    loop.after(
        lastSyncEndsNanos - loop.nanoTime(),
        () -> {
          if (life == crashes) {
            for (; synced < target; synced++) {
              undo.removeFirst();
            }
            done.complete(null);
          }
        });
    return done;
  }

  /** Loses the last changes: all of the unsynced ones, or some. */
  void crash() {
    int kept = loop.chance().percent(50) ? 0 : loop.chance().between(0, undo.size());
    while (undo.size() > kept) {
      undo.removeLast().run();
    }
    undo.clear();
    crashes++;
  }
}
