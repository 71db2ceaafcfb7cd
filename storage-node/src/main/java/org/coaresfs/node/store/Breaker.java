package org.coaresfs.node.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Trips at the first failure of the disk, and stays tripped. After a failed sync the kernel may
 * have dropped the pages and will report the next sync as a success, so nothing is ever retried.
 */
final class Breaker {
  private final Path directory;
  private final Consumer<IOException> listener;
  private final AtomicReference<@Nullable IOException> failure = new AtomicReference<>();

  Breaker(Path directory, Consumer<IOException> listener) {
    this.directory = directory;
    this.listener = listener;
  }

  UncheckedIOException trip(String what, Exception cause) {
    return trip(
        new IOException(
            what
                + " in "
                + directory
                + " ("
                + cause.getMessage()
                + "); check the disk and start the node again, or replace it",
            cause));
  }

  UncheckedIOException trip(IOException error) {
    if (failure.compareAndSet(null, error)) {
      listener.accept(error);
    }
    return new UncheckedIOException(error.getMessage(), error);
  }

  boolean tripped() {
    return failure.get() != null;
  }

  void check() {
    IOException error = failure.get();
    if (error != null) {
      throw new UncheckedIOException(error.getMessage(), error);
    }
  }
}
