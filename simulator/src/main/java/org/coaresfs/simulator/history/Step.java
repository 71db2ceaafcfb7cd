package org.coaresfs.simulator.history;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * An operation whose effect is known.
 *
 * @param base the version that a write meant to revise; null for a read
 * @param changed whether this is a write that produced {@code state}, rather than observed it
 * @param returned {@link #NEVER} for a write that took effect although its client got no answer
 */
record Step(
    String client,
    long invoked,
    long returned,
    @Nullable Version base,
    boolean changed,
    State state) {
  static final long NEVER = Long.MAX_VALUE;

  boolean precedes(Step other) {
    return returned < other.invoked;
  }

  Version revised() {
    return requireNonNull(base);
  }

  @Override
  public String toString() {
    String call = base == null ? "read" : "write on " + base + (changed ? " chg" : " unchg");
    return "[%d, %s] %s %s %s"
        .formatted(invoked, returned == NEVER ? "never" : returned, client, call, state);
  }
}
