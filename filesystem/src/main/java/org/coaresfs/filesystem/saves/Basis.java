package org.coaresfs.filesystem.saves;

import java.util.Optional;

/**
 * What is known of the version that a save started from.
 *
 * @param trail the candidates
 */
record Basis(Source source, Trail trail) {
  /** How the mount knows. */
  enum Source {
    /** The saving process read the file. */
    OWN_READ,
    /** It only saved the file before, or another process of its session has just read it. */
    INFERRED,
    /** Somebody read the file on this mount, but long ago or in another session. */
    UNRELATED
  }

  long base() {
    return trail.newest().contentId();
  }

  Optional<Long> earlier() {
    return trail.earlier().map(Trail.Step::contentId);
  }
}
