package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;

/**
 * What one file of Ratis's log holds. Its entries are of one term, since Ratis begins a new file
 * with each.
 *
 * @param last the last of the intact entries with which it begins; just before {@code start} if
 *     none
 * @param soundBytes where those end
 * @param furthest the latest entry of which it has a trace, also behind a break
 * @param atMost the highest index that it can have held
 */
record Segment(
    Path file,
    long start,
    Position last,
    int soundBytes,
    Ending ending,
    Position furthest,
    long atMost,
    Optional<LogEntryProto> voters) {

  private static final Pattern NAME =
      Pattern.compile("log_(?:inprogress_(\\d{1,18})|(\\d{1,18})-(\\d{1,18}))");

  /** What follows the intact entries. */
  enum Ending {
    NOTHING,
    /** What a crash leaves of a write or a truncation. Damage can look the same. */
    TEAR,
    DAMAGE
  }

  /** In the order of the log. */
  static List<Segment> readAll(Path directory) throws IOException {
    List<Segment> segments = new ArrayList<>();
    for (Path file : Durable.list(directory)) {
      Matcher name = NAME.matcher(file.getFileName().toString());
      if (name.matches()) {
        segments.add(
            name.group(1) != null
                ? read(file, Long.parseLong(name.group(1)), OptionalLong.empty())
                : read(
                    file,
                    Long.parseLong(name.group(2)),
                    OptionalLong.of(Long.parseLong(name.group(3)))));
      }
    }
    segments.sort(Comparator.comparingLong(Segment::start));
    return segments;
  }

  /** A closed segment has its last index in its name. */
  private static Segment read(Path file, long start, OptionalLong end) throws IOException {
    Frames frames = new Frames(Durable.readOrNothing(file));
    Position last = new Position(0, start - 1);
    Optional<LogEntryProto> voters = Optional.empty();
    int at = Frames.HEADER_BYTES;
    while (frames.hasHeader() && last.index() < end.orElse(Long.MAX_VALUE)) {
      Optional<LogEntryProto> entry = frames.entryAt(at);
      if (entry.isEmpty() || entry.get().getIndex() != last.index() + 1) {
        break;
      }
      last = Position.of(entry.get());
      voters = entry.get().hasConfigurationEntry() ? entry : voters;
      at = frames.endOfEntryAt(at);
    }
    if (end.isPresent() ? last.index() == end.getAsLong() : frames.isBlankFrom(at)) {
      return new Segment(file, start, last, at, Ending.NOTHING, last, last.index(), voters);
    }
    // Ratis truncates a file before it gives it its new name.
    boolean torn =
        frames.hasHeader() && (end.isPresent() ? at == frames.size() : frames.looksTornAt(at));
    Position furthest = last;
    int rest = at;
    for (int from = at; !frames.isBlankFrom(from); ) {
      Optional<LogEntryProto> entry = frames.entryAt(from);
      if (entry.isPresent() && entry.get().getIndex() > furthest.index()) {
        furthest = Position.of(entry.get());
        rest = frames.endOfEntryAt(from);
      }
      from = Math.max(from + 1, rest);
    }
    long atMost =
        frames.isBlankFrom(rest)
            ? furthest.index()
            : frames.isLastAt(rest) ? furthest.index() + 1 : Long.MAX_VALUE;
    if (end.isPresent() && furthest.term() > 0) {
      furthest = new Position(furthest.term(), end.getAsLong());
    }
    return new Segment(
        file,
        start,
        last,
        at,
        torn ? Ending.TEAR : Ending.DAMAGE,
        furthest,
        end.orElse(atMost),
        voters);
  }

  boolean isEmpty() {
    return last.index() < start;
  }

  /** Leaves the intact entries, synced, under the name that Ratis expects. */
  void trim(boolean mayStayOpen) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.truncate(soundBytes).force(true);
    }
    Path closed = file.resolveSibling("log_" + start + "-" + last.index());
    if (!file.equals(closed) && !(mayStayOpen && file.endsWith("log_inprogress_" + start))) {
      Files.move(file, closed, StandardCopyOption.ATOMIC_MOVE);
    }
  }
}
