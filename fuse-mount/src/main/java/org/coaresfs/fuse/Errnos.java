package org.coaresfs.fuse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.time.Duration;
import java.util.function.ToIntFunction;
import org.coaresfs.filesystem.Failures;
import org.coaresfs.protocol.time.Futures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import ru.serce.jnrfuse.ErrorCodes;

/** Gives the error number for a failure, and logs what that number cannot tell. Thread-safe. */
final class Errnos implements ToIntFunction<Throwable> {
  private static final Logger LOG = LoggerFactory.getLogger(Errnos.class);

  /** An outage fails every call alike, so a message is repeated only after a while. */
  private final Cache<String, Boolean> logged =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(256)
          .expireAfterWrite(Duration.ofSeconds(30))
          .build();

  @Override
  public int applyAsInt(Throwable thrown) {
    Throwable failure = Futures.cause(thrown);
    int errno = Failures.errnoOf(failure).number();
    if (errno == ErrorCodes.EIO() && logged.asMap().put(failure.toString(), true) == null) {
      if (failure instanceof IOException) {
        LOG.warn("A call failed with EIO: {}", failure.getMessage());
      } else {
        LOG.error("A call failed with EIO", failure);
      }
    }
    return errno;
  }
}
