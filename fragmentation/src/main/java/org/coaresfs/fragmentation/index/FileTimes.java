package org.coaresfs.fragmentation.index;

import java.time.DateTimeException;
import java.time.Instant;
import java.util.Optional;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/**
 * The times that belong to a file's content. One that is absent was never set here, so the
 * namespace's time applies.
 */
public record FileTimes(
    Optional<Instant> accessed, Optional<Instant> modified, Optional<Instant> changed) {
  public static final FileTimes NONE =
      new FileTimes(Optional.empty(), Optional.empty(), Optional.empty());

  /** The times that a change of content sets. */
  public static FileTimes written(Instant now) {
    return new FileTimes(Optional.empty(), Optional.of(now), Optional.of(now));
  }

  /** These times, with the absent ones taken from {@code earlier}. */
  public FileTimes over(FileTimes earlier) {
    return new FileTimes(
        accessed.or(earlier::accessed),
        modified.or(earlier::modified),
        changed.or(earlier::changed));
  }

  FileTimes changedAt(Instant now) {
    return new FileTimes(accessed, modified, Optional.of(now));
  }

  static FileTimes read(Decoder in) {
    return new FileTimes(
        in.optional(FileTimes::readTime),
        in.optional(FileTimes::readTime),
        in.optional(FileTimes::readTime));
  }

  void write(Encoder out) {
    out.optional(accessed, FileTimes::writeTime)
        .optional(modified, FileTimes::writeTime)
        .optional(changed, FileTimes::writeTime);
  }

  private static Instant readTime(Decoder in) {
    try {
      return Instant.ofEpochSecond(in.signed(), in.count(999_999_999));
    } catch (DateTimeException e) {
      throw new MalformedException("a file time is out of range", e);
    }
  }

  private static void writeTime(Instant time, Encoder out) {
    out.signed(time.getEpochSecond()).varint(time.getNano());
  }
}
