package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The segments of a log as they were found, in order. */
public final class LogFiles {
  private final List<Segment> segments;

  LogFiles(VoterFiles files) throws IOException {
    segments = Segment.readAll(files.segments());
  }

  /**
   * Checks a running server's log. Its files may be renamed meanwhile, so ask twice before
   * believing in damage.
   *
   * @return the bytes of its entries
   */
  public static long check(VoterFiles files, long first, long last) throws IOException {
    long next = first;
    long bytes = 0;
    for (Segment segment : new LogFiles(files).segments) {
      if (segment.start() <= next) {
        next = Math.max(next, segment.last().index() + 1);
        bytes += segment.soundBytes();
      }
    }
    if (next <= last) {
      throw new DamageException(files.segments(), "entry " + next + " cannot be read");
    }
    return bytes;
  }

  List<Segment> all() {
    return segments;
  }

  /** The unbroken run of intact entries that holds or follows the snapshot's last, if any. */
  List<Segment> from(Position snapshot) {
    List<Segment> run = new ArrayList<>();
    long next = -1;
    for (Segment segment : segments) {
      if (segment.isEmpty()) {
        continue;
      } else if (segment.start() != next) {
        if (segment.start() > snapshot.index() + 1 || next > snapshot.index() + 1) {
          break;
        }
        run.clear();
      }
      run.add(segment);
      next = segment.last().index() + 1;
    }
    // Entries that no leader committed may lie where the snapshot ends.
    boolean agrees =
        run.stream()
            .filter(s -> s.start() <= snapshot.index() && snapshot.index() <= s.last().index())
            .allMatch(s -> s.last().term() == snapshot.term());
    return agrees && next > snapshot.index() ? run : List.of();
  }

  /**
   * What this voter may have acknowledged, going by the log alone.
   *
   * @param applied an entry that is known to have been synced
   * @param safe entries up to this index need no trace in the log
   */
  Loss promised(long applied, long safe) {
    Position seen = Position.START;
    Loss.Extent extent = Loss.Extent.KNOWN;
    for (int i = 0; i < segments.size(); i++) {
      Segment segment = segments.get(i);
      boolean isLast = i == segments.size() - 1;
      boolean torn =
          isLast && segment.ending() == Segment.Ending.TEAR && segment.last().index() >= applied;
      Position furthest = torn ? segment.last() : segment.furthest();
      seen = furthest.index() < segment.start() ? seen : seen.max(furthest);
      if (isLast && !torn && segment.atMost() > Math.max(furthest.index(), safe)) {
        extent = Loss.Extent.DOUBTFUL;
      }
    }
    return new Loss(seen, extent);
  }

  /** In words, where the log is first broken. */
  Optional<String> flaw() {
    return segments.stream()
        .filter(segment -> segment.ending() != Segment.Ending.NOTHING)
        .map(segment -> segment.file() + " is damaged at byte " + segment.soundBytes())
        .findFirst();
  }
}
