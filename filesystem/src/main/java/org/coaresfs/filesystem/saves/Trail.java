package org.coaresfs.filesystem.saves;

import java.util.Optional;

/**
 * The versions of one name that a process, or a session, may be working from.
 *
 * @param newest the last that it read or saved
 * @param earlier what it had before it read the file again, unless it has saved since
 */
record Trail(Step newest, Optional<Step> earlier) {
  /** How the holder came by a version. */
  enum Way {
    READ,
    SAVED,
    /** Another process had it, and may have handed it over in a pipe or a local file. */
    SECOND_HAND
  }

  record Step(long contentId, Way way) {}

  static Trail ofRead(long contentId) {
    return new Trail(new Step(contentId, Way.READ), Optional.empty());
  }

  static Trail ofSave(long contentId) {
    return new Trail(new Step(contentId, Way.SAVED), Optional.empty());
  }

  /** What a writer might not have taken in is everything since its oldest, so that one stays. */
  Trail read(long contentId) {
    if (contentId == newest.contentId()) {
      return this;
    }
    Step oldest = earlier.filter(step -> step.way() != Way.SECOND_HAND).orElse(newest);
    return new Trail(new Step(contentId, Way.READ), Optional.of(oldest));
  }

  /** A change that was made to the version {@code before}, without regard to the rest of it. */
  Trail changed(long before, long after) {
    return new Trail(new Step(after, Way.SAVED), read(before).earlier);
  }

  /** What this trail tells about a process that had no part in its earlier step. */
  Trail forNewcomer() {
    return new Trail(
        new Step(newest.contentId(), Way.READ),
        earlier
            .filter(step -> newest.way() == Way.READ)
            .map(step -> new Step(step.contentId(), Way.SECOND_HAND)));
  }
}
