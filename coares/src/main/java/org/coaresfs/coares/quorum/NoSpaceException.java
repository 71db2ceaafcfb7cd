package org.coaresfs.coares.quorum;

import java.io.IOException;
import org.coaresfs.protocol.time.Futures;

/** Too many nodes have a full disk for a write to reach a quorum. */
public final class NoSpaceException extends IOException {
  /** A node's words for a refusal that may be over soon. They are part of the wire format. */
  public static final String PASSING = "its disk is full until history has given way";

  public NoSpaceException(String message) {
    super(message);
  }

  /** Whether the failure is of this kind, and some node is making room. */
  public static boolean isPassing(Throwable failure) {
    return Futures.cause(failure) instanceof NoSpaceException full
        && String.valueOf(full.getMessage()).contains(PASSING);
  }
}
