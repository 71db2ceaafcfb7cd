package org.coaresfs.filesystem.saves;

import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes saves whose writers do not close them, on a thread of its own. */
final class SaveTimer implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(SaveTimer.class);

  /** Long, because half a save that is published conflicts with every save that meets it. */
  private static final long TICK_SECONDS = 5;

  private final SavedFiles files;
  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread daemon = new Thread(task, "save-timer");
            daemon.setDaemon(true);
            return daemon;
          });

  SaveTimer(SavedFiles files) {
    this.files = files;
    thread.scheduleWithFixedDelay(this::tick, TICK_SECONDS, TICK_SECONDS, TimeUnit.SECONDS);
  }

  @Override
  public void close() throws IOException {
    thread.shutdown();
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
