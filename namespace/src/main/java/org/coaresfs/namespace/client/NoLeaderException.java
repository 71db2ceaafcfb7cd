package org.coaresfs.namespace.client;

import java.io.IOException;

/** No leader answered in time. A change may still have taken effect. */
public final class NoLeaderException extends IOException {
  NoLeaderException(String message) {
    super(message);
  }
}
