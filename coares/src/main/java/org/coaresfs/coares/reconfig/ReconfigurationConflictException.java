package org.coaresfs.coares.reconfig;

import java.io.IOException;

/** Another reconfiguration came first, is still pending, or has abandoned this one. */
public final class ReconfigurationConflictException extends IOException {
  ReconfigurationConflictException(String message) {
    super(message);
  }
}
