package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.apache.ratis.statemachine.StateMachine;
import org.apache.ratis.util.function.CheckedSupplier;
import org.coaresfs.consensus.disk.VoterFiles;

/**
 * Makes a truncation of the log durable before the entries that follow it. Ratis removes and
 * renames segments without syncing their directory, and one that came back after a power cut would
 * contradict them. The thread that writes the log owns this.
 */
final class LogNames implements StateMachine.DataApi {
  private final VoterFiles files;
  private final CheckedSupplier<Long, IOException> synced;
  private long lastWritten = Long.MIN_VALUE;

  LogNames(VoterFiles files, CheckedSupplier<Long, IOException> synced) {
    this.files = files;
    this.synced = synced;
  }

  /** Ratis calls this before each sync of the log. */
  @Override
  public CompletableFuture<Void> flush(long written) {
    try {
      // Only a truncation or a snapshot moves the log from where the last sync left it.
      if (synced.get() != lastWritten) {
        files.syncSegmentNames();
      }
      lastWritten = written;
      return completedFuture(null);
    } catch (IOException e) {
      return failedFuture(e);
    }
  }
}
