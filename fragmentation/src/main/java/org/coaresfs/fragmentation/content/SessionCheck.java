package org.coaresfs.fragmentation.content;

import java.io.IOException;

/** Asks whether the session that this client's locks depend on is still alive. */
@FunctionalInterface
public interface SessionCheck {
  /**
   * Called, with no lock held, when a commit meets a fence that is younger than this client's lock.
   * The answer must come from the consensus group, and from after the call began.
   */
  boolean isAlive() throws IOException;
}
