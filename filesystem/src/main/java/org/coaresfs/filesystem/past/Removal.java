package org.coaresfs.filesystem.past;

import java.time.Duration;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One act of removing, such as a run of {@code rm -r}: the names that one process removed without a
 * long pause.
 *
 * @param by one of its ends
 * @param anyProcess for a directory that was emptied by others than the one who removed it
 * @param first its earliest end, unless it reaches back further than is known
 */
record Removal(Tenure.End by, boolean anyProcess, Optional<Tenure.End> first) {
  static final Duration LONGEST_PAUSE = Duration.ofSeconds(10);

  /** Gathers the newest removed names, in any order. Owned by one thread. */
  static final class Finder {
    private static final int MAX_HELD = 50_000;

    private record Gone(Tenure.End end, boolean directory) {}

    private final NavigableMap<Long, Gone> newest = new TreeMap<>();
    private boolean overflowed;

    void add(Tenure tenure) {
      tenure
          .end()
          .filter(end -> end.cause() == Tenure.Cause.REMOVED)
          .filter(end -> !tenure.name().startsWith(Bytes.utf8(Past.UNFINISHED)))
          .ifPresent(
              end -> newest.put(end.entry(), new Gone(end, tenure.attributes().isDirectory())));
      if (newest.size() > MAX_HELD) {
        newest.pollFirstEntry();
        overflowed = true;
      }
    }

    /** The one that took the newest name. */
    Optional<Removal> last() {
      return Optional.ofNullable(newest.lastEntry())
          .map(Map.Entry::getValue)
          .map(last -> back(last.end(), last.directory(), false));
    }

    /**
     * The one that emptied a directory with this end.
     *
     * @param recursive whether its remover is known to empty directories itself
     */
    Removal before(Tenure.End end, boolean recursive) {
      boolean own =
          recursive || newest.values().stream().anyMatch(gone -> isSameProcess(end, gone.end()));
      return back(end, own, !own);
    }

    /** The pause before a directory's removal is the time that its entries took. */
    private Removal back(Tenure.End last, boolean afterEntries, boolean anyProcess) {
      Gone later = new Gone(last, afterEntries);
      for (Gone gone : newest.headMap(last.entry(), false).descendingMap().values()) {
        if (anyProcess || isSameProcess(last, gone.end())) {
          Duration pause =
              Duration.between(gone.end().origin().time(), later.end().origin().time());
          if (pause.compareTo(LONGEST_PAUSE) > 0 && (anyProcess || !later.directory())) {
            return new Removal(last, anyProcess, Optional.of(later.end()));
          }
          later = gone;
        }
      }
      return new Removal(last, anyProcess, Optional.of(later.end()).filter(end -> !overflowed));
    }
  }

  boolean took(Tenure tenure) {
    return tenure
        .end()
        .filter(end -> end.cause() == Tenure.Cause.REMOVED && end.entry() <= by.entry())
        .filter(end -> end.entry() >= first.map(Tenure.End::entry).orElse(0L))
        .filter(end -> anyProcess || isSameProcess(by, end))
        .isPresent();
  }

  /** A process that is not known may be any. */
  private static boolean isSameProcess(Tenure.End one, Tenure.End other) {
    return one.process() == 0
        || other.process() == 0
        || (one.process() == other.process() && one.origin().host().equals(other.origin().host()));
  }
}
