package org.coaresfs.node;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has been started, to be stopped in reverse order. Its monitor guards the stack. */
final class Parts implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Parts.class);

  private final Deque<AutoCloseable> started = new ArrayDeque<>();

  synchronized <T extends AutoCloseable> T add(T part) {
    started.push(part);
    return part;
  }

  /** Leaves what has been added as it is. */
  synchronized void forget() {
    started.clear();
  }

  /**
   * One part's failure does not keep the others running. What was acknowledged is synced already.
   */
  @Override
  public synchronized void close() {
    while (!started.isEmpty()) {
      AutoCloseable part = started.pop();
      try {
        part.close();
      } catch (Exception e) {
        LOG.warn("Cannot stop {} cleanly: {}", part.getClass().getSimpleName(), e.toString());
      }
    }
  }
}
