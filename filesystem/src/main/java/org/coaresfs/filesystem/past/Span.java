package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The time in which a path stood for one inode.
 *
 * @param since the tenure's own time, or a later one at which a directory above got its name
 * @param end the tenure's own, or that of a directory above that was moved away before
 */
record Span(Tenure tenure, Instant since, Optional<Tenure.End> end) {
  /** A directory that was made anew more often than this is followed through its newest lives. */
  private static final int MAX_DIRECTORIES = 256;

  static Span of(Tenure tenure) {
    return new Span(tenure, tenure.since().time(), tenure.end());
  }

  /** Every span of a path that the viewer could reach, newest first. */
  static List<Span> along(Sight sight, InodeId start, List<Bytes> path) throws IOException {
    Attributes top = sight.records.attributes(start);
    List<Span> spans =
        List.of(of(new Tenure(Bytes.EMPTY, top, Origin.UNKNOWN, 0, Optional.empty())));
    for (Bytes name : path) {
      Limits.checkName(name);
      List<Span> directories =
          spans.stream()
              .filter(span -> span.attributes().isDirectory())
              .limit(MAX_DIRECTORIES)
              .toList();
      // A directory that was moved away and back gives its tenures twice.
      Map<List<Long>, Span> found = new LinkedHashMap<>();
      for (Span directory : directories) {
        if (found.size() < Records.MAX_LISTED && sight.searches(directory.attributes())) {
          for (Tenure tenure : sight.records.tenures(directory.inode(), name)) {
            if (tenure.firstEntry() <= directory.lastEntry() && sight.reaches(tenure)) {
              found.putIfAbsent(
                  List.of(tenure.attributes().id().value(), tenure.firstEntry()),
                  directory.inside(tenure));
            }
          }
        }
      }
      spans =
          found.values().stream()
              .sorted(Comparator.comparingLong(Span::lastEntry).reversed())
              .toList();
    }
    return spans;
  }

  /** The span of a name in this directory. */
  Span inside(Tenure child) {
    return new Span(
        child,
        Collections.max(List.of(since, child.since().time())),
        child.lastEntry() <= lastEntry() ? child.end() : end);
  }

  Attributes attributes() {
    return tenure.attributes();
  }

  InodeId inode() {
    return attributes().id();
  }

  long lastEntry() {
    return end.map(Tenure.End::entry).orElse(Long.MAX_VALUE);
  }

  /** Whether the file had its name then, though a directory above may have had another. */
  boolean covers(Instant time) {
    return !tenure.since().time().isAfter(time)
        && end.filter(ended -> !ended.origin().time().isAfter(time)).isEmpty();
  }

  /** Whether others may have gone on using the inode under another path. */
  boolean livesOn() {
    return end.isPresent()
        && (end.get().cause() == Tenure.Cause.MOVED
            || (!attributes().isDirectory() && attributes().links() > 1));
  }

  PastVersion.Fate fate() {
    return end.map(
            ended ->
                switch (ended.cause()) {
                  case REMOVED -> PastVersion.Fate.REMOVED;
                  case REPLACED -> PastVersion.Fate.REPLACED;
                  case MOVED -> PastVersion.Fate.MOVED;
                })
        .orElse(PastVersion.Fate.PRESENT);
  }
}
