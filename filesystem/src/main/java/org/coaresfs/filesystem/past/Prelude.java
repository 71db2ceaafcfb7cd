package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.namespace.past.Tenure;

/**
 * What was taken from a tree in the minute before its removal began, as by an {@code rm -r} that
 * was given up at its first question and followed by {@code rm -rf}. A run that reaches into that
 * minute counts whole. Brief names count only if their remover took others too.
 *
 * @param began when the removal itself took its first name
 * @param from nothing that ended earlier belongs to it
 */
record Prelude(Instant began, Instant from, Set<Gone.Remover> removers) {
  private static final Duration WINDOW = Duration.ofMinutes(1);
  private static final int MAX_DEPTH = 32;

  /** It looks where the removal began, since that is where a run before it stopped. */
  static Prelude to(Records records, Removal.Finder top, Removal removal) throws IOException {
    Deque<Collection<Gone>> levels = new ArrayDeque<>();
    Removal.Finder finder = top;
    Tenure.End first = removal.first().orElse(removal.by());
    while (true) {
      long entry = first.entry();
      levels.push(finder.from(entry - 1));
      Optional<Gone> inner =
          finder.from(entry).stream()
              .findFirst()
              .filter(gone -> gone.end().entry() == entry && gone.directory());
      if (inner.isEmpty() || levels.size() == MAX_DEPTH) {
        return among(List.copyOf(levels), first.origin().time());
      }
      finder = Removal.Finder.in(records, inner.get().inode());
      first = finder.before(first, false).first().orElse(first);
    }
  }

  boolean took(Tenure tenure) {
    return Gone.of(tenure)
        .filter(gone -> !gone.time().isBefore(from))
        .filter(gone -> !gone.brief() || removers.contains(gone.remover()))
        .isPresent();
  }

  /** The deepest directory comes first, and the newest name of each. */
  private static Prelude among(List<Collection<Gone>> levels, Instant began) {
    Instant from = began.minus(WINDOW);
    Set<Gone.Remover> removers = new HashSet<>();
    for (Collection<Gone> level : levels) {
      boolean afterEntries = false;
      for (Gone gone : level) {
        Gone.Remover remover = gone.remover();
        if (!gone.brief() && !gone.time().isBefore(from)) {
          removers.add(remover);
        }
        if (removers.contains(remover)) {
          if (!afterEntries && gone.time().plus(Removal.LONGEST_PAUSE).isBefore(from)) {
            break;
          }
          from = gone.time().isBefore(from) ? gone.time() : from;
          afterEntries = gone.directory();
        }
      }
    }
    return new Prelude(began, from, Set.copyOf(removers));
  }
}
