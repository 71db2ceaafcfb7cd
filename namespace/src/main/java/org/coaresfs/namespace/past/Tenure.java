package org.coaresfs.namespace.past;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The time in which a name stood for one inode.
 *
 * @param attributes the inode's just before the end, or now
 * @param firstEntry the number that history's next entry had when it began
 * @param end empty for the present one
 */
public record Tenure(
    Bytes name, Attributes attributes, Origin since, long firstEntry, Optional<End> end) {
  /** What took the name from the inode. */
  public enum Cause {
    REMOVED,
    REPLACED,
    MOVED
  }

  /**
   * How a tenure ended.
   *
   * @param entry its number in history
   * @param process a number for the process on that host, or 0
   * @param directoryModified the directory's modification time just before
   * @param guards the directories on the way to it that not everyone could read and search
   */
  public record End(
      long entry,
      Cause cause,
      Origin origin,
      long process,
      Instant directoryModified,
      Guards guards) {
    private static final List<Cause> CAUSES = List.of(Cause.values());

    static End read(Decoder in) {
      return new End(
          in.natural(),
          in.oneOf(CAUSES),
          Origin.read(in),
          in.natural(),
          Times.readInstant(in),
          Guards.read(in));
    }

    void write(Encoder out) {
      origin.write(out.varint(entry).u8(CAUSES.indexOf(cause)));
      Times.writeInstant(directoryModified, out.varint(process));
      guards.write(out);
    }
  }

  /** The number of its entry; above all others for the present one. */
  public long lastEntry() {
    return end.map(End::entry).orElse(Long.MAX_VALUE);
  }

  public static Tenure read(Decoder in) {
    return new Tenure(
        in.bytes(Limits.NAME_BYTES).compact(),
        Attributes.read(in),
        Origin.read(in),
        in.natural(),
        in.optional(End::read));
  }

  public void write(Encoder out) {
    attributes.write(out.bytes(name));
    since.write(out);
    out.varint(firstEntry).optional(end, End::write);
  }
}
