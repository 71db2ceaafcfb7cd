package org.coaresfs.cli.mount;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.process.UserDirectories;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.rescue.Rescue;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Ends the client of a mount that is gone. No program is left to hear of a failure, so it commits
 * for as long as that takes, and leaves local files if it is told to stop first.
 *
 * @param saves publishes the saves that are open, and may be closed again after a failure
 */
record LastWrites(Volume volume, @Nullable Closeable saves, Rescue rescue) implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(LastWrites.class);

  /** Leaves time to write the local files before a process that was told to stop is halted. */
  private static final long STOP_WAIT_SECONDS = 60;

  /** A loss is reported once, and a refusal that comes again and again is for good. */
  private static final int MAX_REFUSALS = 3;

  static LastWrites of(Volume volume, @Nullable Closeable saves) {
    return new LastWrites(volume, saves, Rescue.watch(volume, localDirectories()));
  }

  @Override
  public void close() throws IOException {
    CompletableFuture<Boolean> committed = new CompletableFuture<>();
    StopSignal.requested()
        .thenRun(() -> committed.completeOnTimeout(false, STOP_WAIT_SECONDS, TimeUnit.SECONDS));
    Thread committer = new Thread(() -> commit(committed), "last-writes");
    committer.setDaemon(true);
    committer.start();
    try {
      if (!Waiter.BLOCKING.await(committed)) {
        throw new IOException("the nodes did not answer in time");
      }
    } catch (IOException | RuntimeException e) {
      List<Path> left = rescue.leaveLocally();
      volume.abandon();
      if (left.isEmpty()) {
        throw e;
      }
      throw new Failure(
          "the last writes to %d files were not committed: %s; copy them back from %s%s"
              .formatted(
                  left.size(),
                  e.getMessage(),
                  left.get(0),
                  left.size() > 1 ? " and the others that the log names" : ""),
          e);
    }
    volume.close();
  }

  private void commit(CompletableFuture<Boolean> committed) {
    try {
      IOException refusal = commitPatiently();
      Waiter.BLOCKING.await(rescue.finished());
      if (refusal != null) {
        throw refusal;
      }
      committed.complete(true);
    } catch (IOException | RuntimeException e) {
      committed.completeExceptionally(e);
    }
  }

  /** Gives the last failure that waiting does not mend, if there was one. */
  private @Nullable IOException commitPatiently() throws IOException {
    IOException refusal = null;
    int refusals = 0;
    CompletableFuture<Void> stop = StopSignal.requested();
    boolean warned = false;
    while (refusals < MAX_REFUSALS) {
      try {
        commitOnce();
        break;
      } catch (IOException e) {
        if (isRefusal(e)) {
          refusal = e;
          refusals++;
        } else if (stop.isDone()) {
          throw e;
        } else {
          if (!warned) {
            LOG.warn("Cannot commit the last writes, still trying: {}", e.getMessage());
          }
          warned = true;
          new CompletableFuture<Boolean>().completeOnTimeout(true, 1, TimeUnit.SECONDS).join();
        }
      }
    }
    return refusal;
  }

  private void commitOnce() throws IOException {
    Closeable files = volume.contents()::commitAll;
    try (files) {
      if (saves != null) {
        saves.close();
      }
    }
  }

  private static boolean isRefusal(IOException failure) {
    return failure instanceof ErrnoException
        || (failure instanceof ContentException content
            && content.reason() != ContentException.Reason.CONTENDED);
  }

  private static List<Path> localDirectories() {
    Path lastResort = Path.of("/var/tmp");
    try {
      return List.of(UserDirectories.state().resolve("unsaved"), lastResort);
    } catch (Failure homeless) {
      return List.of(lastResort);
    }
  }
}
