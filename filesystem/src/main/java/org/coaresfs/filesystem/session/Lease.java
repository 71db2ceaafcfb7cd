package org.coaresfs.filesystem.session;

import org.coaresfs.namespace.leases.LeaseId;

/** One lease of this client. Once lost it stays so, and the session takes another. Thread-safe. */
public final class Lease {
  private final LeaseId id;
  private volatile boolean lost;

  Lease(LeaseId id) {
    this.id = id;
  }

  LeaseId id() {
    return id;
  }

  /** Whether the group has said that it ran out. Others may since have taken its locks. */
  public boolean isLost() {
    return lost;
  }

  void markLost() {
    lost = true;
  }
}
