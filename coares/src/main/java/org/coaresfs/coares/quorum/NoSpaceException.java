package org.coaresfs.coares.quorum;

import java.io.IOException;

/** Too many nodes have a full disk for a write to reach a quorum. */
public final class NoSpaceException extends IOException {
  public NoSpaceException(String message) {
    super(message);
  }
}
