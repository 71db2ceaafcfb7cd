package org.coaresfs.fragmentation.index;

import java.util.List;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A write-once block that lists entries of one height: extents, or whole lower pages. */
public final class IndexPage {
  private static final int FORMAT = 1;

  private final List<Entry> entries;
  private final long length;

  IndexPage(List<Entry> entries) {
    if (entries.isEmpty()) {
      throw new IllegalArgumentException("an index page cannot be empty");
    }
    for (Entry entry : entries) {
      if (entry.height() != entries.get(0).height()
          || entry instanceof Extent.Inline
          || (entry instanceof Subtree tree && !tree.isWhole())) {
        throw new IllegalArgumentException("an index page lists an entry that it may not");
      }
    }
    this.entries = List.copyOf(entries);
    this.length = Entries.length(entries);
  }

  /** Reads a page, or throws {@link MalformedException}. */
  public static IndexPage decode(Bytes value) {
    return Decoder.decode(
        value,
        in -> {
          in.version("an index page", FORMAT);
          return new IndexPage(in.list(EntryCodec.MAX_ENTRIES, EntryCodec::read));
        });
  }

  /** The value of the page's block. */
  public Bytes encode() {
    Encoder out = new Encoder(EntryCodec.expectedBytes(entries));
    return out.u8(FORMAT).list(entries, EntryCodec::write).toBytes();
  }

  /** Its entries in file order. */
  public List<Entry> entries() {
    return entries;
  }

  int height() {
    return entries.get(0).height() + 1;
  }

  long length() {
    return length;
  }

  Subtree named(BlockId id) {
    return new Subtree(id, height(), length, 0, length, Entries.allocated(entries), true);
  }
}
