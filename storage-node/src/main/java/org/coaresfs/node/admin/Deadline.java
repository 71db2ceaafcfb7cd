package org.coaresfs.node.admin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.Channel;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Closes a channel unless it is itself closed in time. Unix sockets have no read timeout. */
final class Deadline implements AutoCloseable {
  private final CompletableFuture<Boolean> expired = new CompletableFuture<>();

  Deadline(Channel channel, Duration patience) {
    expired
        .completeOnTimeout(true, patience.toMillis(), TimeUnit.MILLISECONDS)
        .thenAccept(
            late -> {
              if (late) {
                close(channel);
              }
            });
  }

  private static void close(Channel channel) {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    expired.complete(false);
  }
}
