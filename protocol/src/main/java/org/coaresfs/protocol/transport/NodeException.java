package org.coaresfs.protocol.transport;

import java.io.IOException;
import org.coaresfs.protocol.time.Futures;

/** One node could not serve one request. */
public final class NodeException extends IOException {
  /** Why not. The order is part of the wire format. */
  public enum Kind {
    /** No connection, or no sign of life on it. */
    UNREACHABLE,
    /** A bounded queue is full; try again. */
    BUSY,
    NO_SPACE,
    /** The stored copy failed its checksum. */
    DAMAGED,
    /** Another node than the one meant listens at the address. */
    WRONG_NODE,
    /** The node belongs to another volume, or to none. */
    WRONG_VOLUME,
    /** The request or reply makes no sense, is too large, or is in an unknown format. */
    INVALID,
    /** A fault in the node, which its log explains. */
    FAILED,
    /** The caller's certificate does not entitle it to this. */
    FORBIDDEN
  }

  private final Kind kind;

  public NodeException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public NodeException(Kind kind, String message, Throwable cause) {
    super(message, cause);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

  /** Whether a future's failure is a node's, of this kind. */
  public static boolean is(Kind kind, Throwable failure) {
    return Futures.cause(failure) instanceof NodeException e && e.kind == kind;
  }
}
