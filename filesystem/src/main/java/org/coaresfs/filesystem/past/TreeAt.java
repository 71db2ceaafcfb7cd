package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Tenure;

/** The entries that a directory had at one time. */
record TreeAt(Sight sight, Span directory, Instant time) implements KeptEntry.Children {
  static PastEntry entry(Sight sight, Span span, Instant time) throws IOException {
    return span.attributes().type() == FileType.REGULAR
        ? KeptEntry.file(sight, State.at(sight.records, span, time))
        : KeptEntry.other(sight, span.attributes(), new TreeAt(sight, span, time));
  }

  @Override
  public Optional<PastEntry> choose(Tenure newest) throws IOException {
    List<Tenure> candidates =
        newest.since().time().isAfter(time)
            ? sight.records.tenures(directory.inode(), newest.name())
            : List.of(newest);
    for (Tenure tenure : candidates) {
      if (Span.of(tenure).covers(time) && sight.finds(tenure)) {
        return Optional.of(entry(sight, directory.inside(tenure), time));
      }
    }
    return Optional.empty();
  }

  @Override
  public Optional<String> caveat() throws IOException {
    Overview overview = sight.records.overview();
    if (time.equals(Instant.MAX) || !directory.attributes().isDirectory()) {
      return Optional.empty();
    } else if (!overview.settings().keepsHistory()) {
      return Optional.of("History is off, so entries may be missing or newer.");
    }
    return Optional.of(overview.horizon())
        .filter(time::isBefore)
        .map(
            horizon ->
                "History reaches back only to "
                    + horizon.truncatedTo(ChronoUnit.SECONDS)
                    + ", so entries may be missing or newer.");
  }
}
