package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.ratis.statemachine.StateMachine;
import org.apache.ratis.util.function.CheckedSupplier;
import org.coaresfs.consensus.disk.VoterFiles;
import org.jspecify.annotations.Nullable;

/**
 * Makes a truncation of the log durable before the entries that follow it. Ratis removes and
 * renames segments without syncing their directory, and one that came back after a power cut would
 * contradict them. The thread that writes the log owns all but the queue.
 */
final class LogNames implements StateMachine.DataApi {
  private final VoterFiles files;
  private final CheckedSupplier<Long, IOException> synced;

  /** The first index that each unfinished truncation removes. Ratis's own queue bounds them. */
  private final Queue<Long> cuts = new ConcurrentLinkedQueue<>();

  private int cutsMade;
  private long lastWritten = Long.MIN_VALUE;

  LogNames(VoterFiles files, CheckedSupplier<Long, IOException> synced) {
    this.files = files;
    this.synced = synced;
  }

  /** Until a truncation is made, Ratis takes the entries that replace synced ones for synced. */
  long lastUncut() {
    long last = Long.MAX_VALUE;
    for (long first : cuts) {
      last = Math.min(last, first - 1);
    }
    return last;
  }

  /** Ratis calls this as it queues a truncation, and gets the result once it has cut the files. */
  @Override
  public CompletableFuture<Void> truncate(long first) {
    cuts.add(first);
    return new CompletableFuture<>() {
      @Override
      public @Nullable Void get() {
        cutsMade++;
        return null;
      }
    };
  }

  /** Ratis calls this before each sync of the log. */
  @Override
  public CompletableFuture<Void> flush(long written) {
    try {
      // A snapshot moves the log from where the last sync left it.
      if (cutsMade > 0 || synced.get() != lastWritten) {
        files.syncSegmentNames();
      }
      for (; cutsMade > 0; cutsMade--) {
        cuts.remove();
      }
      lastWritten = written;
      return completedFuture(null);
    } catch (IOException e) {
      return failedFuture(e);
    }
  }
}
