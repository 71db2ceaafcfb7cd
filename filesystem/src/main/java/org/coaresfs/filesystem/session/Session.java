package org.coaresfs.filesystem.session;

import org.coaresfs.namespace.sessions.SessionId;

/**
 * One session of this client. Once lost it stays so, and the keeper begins another. Thread-safe.
 */
public final class Session {
  private final SessionId id;
  private volatile boolean lost;

  Session(SessionId id) {
    this.id = id;
  }

  SessionId id() {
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
