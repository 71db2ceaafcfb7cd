package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.coaresfs.namespace.names.InodeId;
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

    private final NavigableMap<Long, Gone> newest = new TreeMap<>();
    private boolean overflowed;

    static Finder in(Records records, InodeId directory) throws IOException {
      Finder finder = new Finder();
      records.names(
          directory,
          Bytes.EMPTY,
          tenure -> {
            finder.add(tenure);
            return true;
          });
      return finder;
    }

    void add(Tenure tenure) {
      Gone.of(tenure).ifPresent(gone -> newest.put(gone.end().entry(), gone));
      if (newest.size() > MAX_HELD) {
        newest.pollFirstEntry();
        overflowed = true;
      }
    }

    /** Newest first, from this entry back. */
    Collection<Gone> from(long entry) {
      return newest.headMap(entry, true).descendingMap().values();
    }

    /** The one that took the newest name, other than a program's scratch file. */
    Optional<Removal> last() {
      return from(Long.MAX_VALUE).stream()
          .filter(gone -> !gone.scratch())
          .findFirst()
          .map(this::endOfRun)
          .map(last -> back(last.end(), last.directory(), false));
    }

    private Gone endOfRun(Gone known) {
      Gone last = known;
      for (Gone gone : newest.tailMap(known.end().entry(), false).values()) {
        if (gone.end().process() != 0
            && known.remover().equals(gone.remover())
            && !last.time().plus(LONGEST_PAUSE).isBefore(gone.time())) {
          last = gone;
        }
      }
      return last;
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
      Gone later = new Gone(last, InodeId.NONE, afterEntries, false, false);
      for (Gone gone : from(last.entry() - 1)) {
        if (anyProcess || isSameProcess(last, gone.end())) {
          if (gone.time().plus(LONGEST_PAUSE).isBefore(later.time())
              && (anyProcess || !later.directory())) {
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
