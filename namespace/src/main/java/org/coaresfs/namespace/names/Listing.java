package org.coaresfs.namespace.names;

import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A page of a directory, in the order in which the names were made, without the two dot entries.
 */
public record Listing(List<Entry> entries, boolean more) {
  /** The lowest cookie of an entry; those below are free for the dot entries. */
  public static final long FIRST_COOKIE = 3;

  /** A name keeps its cookie for as long as it exists, also when a rename replaces its inode. */
  public record Entry(Bytes name, long cookie, Attributes attributes) {}

  public static Listing read(Decoder in) {
    return new Listing(
        in.list(
            Limits.PAGE_ENTRIES,
            each ->
                new Entry(
                    each.bytes(Limits.NAME_BYTES).compact(),
                    each.natural(),
                    Attributes.read(each))),
        in.bool());
  }

  public void write(Encoder out) {
    out.list(
            entries,
            (entry, each) ->
                entry.attributes().write(each.bytes(entry.name()).varint(entry.cookie())))
        .bool(more);
  }
}
