package org.coaresfs.protocol.message;

/** The parts of a node that have messages of their own. The order is part of the wire format. */
public enum Service {
  CONSENSUS,
  /** Joining, status and scrub. */
  NODE,
  COLLECTION,
  REPAIR,
  SNAPSHOT
}
