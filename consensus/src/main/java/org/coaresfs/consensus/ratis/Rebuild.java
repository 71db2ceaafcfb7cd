package org.coaresfs.consensus.ratis;

import java.util.Optional;
import org.coaresfs.consensus.disk.Loss;
import org.coaresfs.consensus.disk.Position;

/**
 * A voter's way back from a {@link Loss}. Meanwhile it follows a leader like any other, but never
 * stands, and votes only for a candidate that is known to have whatever it may have acknowledged.
 * Thread-safe.
 */
final class Rebuild {
  private final Loss loss;

  /** A log that ends here or later lacks no committed entry that this voter has lost. */
  private volatile Optional<Position> floor;

  /** The index of a change that committed after the loss, and so behind all that was lost. */
  private volatile long laterChange = Long.MAX_VALUE;

  Rebuild(Loss loss) {
    this.loss = loss;
    floor = loss.extent() == Loss.Extent.KNOWN ? Optional.of(loss.seen()) : Optional.empty();
  }

  /**
   * What to tell others who ask. A doubtful end is left out: had it committed, it would be intact
   * on another voter, unless it has rotted on a majority.
   */
  Optional<Position> promised(Position last) {
    return loss.extent() == Loss.Extent.UNKNOWN
        ? Optional.empty()
        : Optional.of(loss.seen().max(last));
  }

  boolean isCoveredBy(Position last) {
    return floor.filter(lowest -> last.compareTo(lowest) >= 0).isPresent();
  }

  /**
   * A committed entry was on a majority, so the furthest of all the others has it.
   *
   * @return the loss as it is now known, if that has changed
   */
  synchronized Optional<Loss> learn(Survey others) {
    Optional<Position> lower = others.furthestOfAll().filter(end -> !isCoveredBy(end));
    if (lower.isPresent()) {
      floor = lower;
    }
    return lower.map(end -> new Loss(end, Loss.Extent.KNOWN));
  }

  boolean needsLaterChange() {
    return laterChange == Long.MAX_VALUE;
  }

  void committed(long change) {
    laterChange = change;
  }

  boolean isDone(Position synced, long appliedChange) {
    return isCoveredBy(synced) || appliedChange >= laterChange;
  }
}
