package org.coaresfs.filesystem.saves;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes saves whose writers do not close them, and pins bases, each on a thread of its own. */
final class SaveTimer implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SaveTimer.class);

  /** Long, because half a save that is published conflicts with every save that meets it. */
  private static final long TICK_SECONDS = 5;

  private static final long PIN_SECONDS = 1;

  private final SavedFiles files;
  private final Witness witness;
  private final Removals removals;
  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(
          2,
          task -> {
            Thread daemon = new Thread(task, "save-timer");
            daemon.setDaemon(true);
            return daemon;
          });

  SaveTimer(SavedFiles files, Witness witness, Removals removals) {
    this.removals = removals;
    this.witness = witness;
    this.files = files;
    threads.scheduleWithFixedDelay(this::pin, PIN_SECONDS, PIN_SECONDS, TimeUnit.SECONDS);
    threads.scheduleWithFixedDelay(this::tick, TICK_SECONDS, TICK_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() throws IOException {
    threads.shutdown();
    witness.versions().close();
    IOException first = null;
    for (SavedFile file : files.all()) {
      try {
        file.withSave(SaveInPlace::publish);
      } catch (IOException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  private void pin() {
    try {
      removals.expire();
      witness.versions().pin(witness.bases().sweep());
    } catch (IOException | RuntimeException e) {
      LOG.warn("The bases of saves are not safe from collection yet: {}", e.toString());
    }
  }

  private void tick() {
    for (SavedFile file : files.all()) {
      try {
        file.withSave(SaveInPlace::tick);
      } catch (IOException | RuntimeException e) {
        LOG.warn("The save of {} is not committed yet, and will be tried again", file.name(), e);
      }
    }
  }
}
