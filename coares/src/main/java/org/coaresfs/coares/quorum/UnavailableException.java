package org.coaresfs.coares.quorum;

import java.io.IOException;

/** Too few nodes served an operation in time. A write may still have taken effect. */
public final class UnavailableException extends IOException {
  public UnavailableException(String message) {
    super(message);
  }

  public UnavailableException(String message, Throwable cause) {
    super(message, cause);
  }
}
