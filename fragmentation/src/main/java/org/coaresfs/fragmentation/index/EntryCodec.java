package org.coaresfs.fragmentation.index;

import java.util.List;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** The stored form of an entry, shared by genesis blocks and index pages. */
final class EntryCodec {
  /** The most entries that a genesis block or a page may list. */
  static final int MAX_ENTRIES = 4096;

  private static final int HOLE = 0;
  private static final int INLINE = 1;
  private static final int STORED = 2;
  private static final int SUBTREE = 3;

  private EntryCodec() {}

  /** Enough room for the list, nearly always. */
  static int expectedBytes(List<Entry> entries) {
    return 64 * (entries.size() + 1) + Math.toIntExact(Entries.inlineBytes(entries));
  }

  static void write(Entry entry, Encoder out) {
    if (entry instanceof Extent.Inline inline) {
      out.u8(INLINE).bytes(inline.bytes());
    } else if (entry instanceof Extent.Stored stored) {
      stored.block().write(out.u8(STORED));
      out.varint(stored.blockBytes()).varint(stored.offset()).varint(stored.length());
    } else if (entry instanceof Subtree tree) {
      if (!tree.measured()) {
        throw new IllegalStateException("part of page " + tree.page() + " was never measured");
      }
      tree.page().write(out.u8(SUBTREE));
      out.u8(tree.height()).varint(tree.pageLength()).varint(tree.offset());
      out.varint(tree.length()).varint(tree.length() - tree.allocated());
    } else {
      out.u8(HOLE).varint(entry.length());
    }
  }

  static Entry read(Decoder in) {
    int kind = in.u8();
    int limit = BlockSizes.LIMIT_BYTES;
    return switch (kind) {
      case HOLE -> new Extent.Hole(in.natural());
      case INLINE -> new Extent.Inline(in.bytes(limit));
      case STORED ->
          new Extent.Stored(BlockId.read(in), in.count(limit), in.count(limit), in.count(limit));
      case SUBTREE -> readSubtree(in);
      default -> throw new MalformedException("unknown kind of index entry " + kind);
    };
  }

  private static Subtree readSubtree(Decoder in) {
    BlockId page = BlockId.read(in);
    int height = in.u8();
    long pageLength = in.natural();
    long offset = in.natural();
    long length = in.natural();
    return new Subtree(page, height, pageLength, offset, length, length - in.natural(), true);
  }
}
