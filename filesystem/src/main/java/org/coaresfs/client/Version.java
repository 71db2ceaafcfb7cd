package org.coaresfs.client;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.jspecify.annotations.Nullable;

/**
 * Names a file's content at one moment, as the base of an update. It lists the content's blocks, at
 * about 40 bytes each, and holds the bytes of a small file. Immutable.
 */
public final class Version {
  /** The base for a file that is expected to be new or empty. */
  public static final Version EMPTY = new Version(Edition.EMPTY);

  private static final int FORMAT = 1;
  private static final int MAX_EXTENTS = 1 << 26;
  private static final int HOLE = 0;
  private static final int INLINE = 1;
  private static final int STORED = 2;

  private final Edition edition;
  private final long size;

  Version(Edition edition) {
    this.edition = edition;
    this.size = edition.size();
  }

  /** Restores a version that {@link #toBytes} gave, also in another process. */
  public static Version fromBytes(byte[] bytes) throws IOException {
    try {
      return Decoder.decode(Bytes.wrap(bytes.clone()), Version::read);
    } catch (MalformedException | IllegalArgumentException e) {
      throw new IOException("not a usable file version: " + e.getMessage(), e);
    }
  }

  public byte[] toBytes() {
    return new Encoder()
        .u8(FORMAT)
        .fixed64(edition.contentId())
        .list(edition.extents(), Version::writeExtent)
        .toArray();
  }

  /** The content's length in bytes. */
  public long size() {
    return size;
  }

  /** True for two reads between which the file was not written. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Version version && version.edition.contentId() == edition.contentId();
  }

  @Override
  public int hashCode() {
    return Long.hashCode(edition.contentId());
  }

  @Override
  public String toString() {
    return "%016x".formatted(edition.contentId());
  }

  Edition edition() {
    return edition;
  }

  List<Extent> extents() {
    return edition.extents();
  }

  void checkSize(long bytes) {
    if (bytes != size) {
      throw new IllegalArgumentException(
          "version %s has %d bytes, but %d were given as its content".formatted(this, size, bytes));
    }
  }

  private static Version read(Decoder in) {
    in.version("file version", FORMAT);
    return new Version(new Edition(in.fixed64(), in.list(MAX_EXTENTS, Version::readExtent)));
  }

  private static Extent readExtent(Decoder in) {
    int kind = in.u8();
    int limit = BlockSizes.LIMIT_BYTES;
    return switch (kind) {
      case HOLE -> new Extent.Hole(in.natural());
      case INLINE -> new Extent.Inline(in.bytes(limit));
      case STORED ->
          new Extent.Stored(BlockId.read(in), in.count(limit), in.count(limit), in.count(limit));
      default -> throw new MalformedException("unknown kind of extent " + kind);
    };
  }

  private static void writeExtent(Extent extent, Encoder out) {
    if (extent instanceof Extent.Inline inline) {
      out.u8(INLINE).bytes(inline.bytes());
    } else if (extent instanceof Extent.Stored stored) {
      stored.block().write(out.u8(STORED));
      out.varint(stored.blockBytes()).varint(stored.offset()).varint(stored.length());
    } else {
      out.u8(HOLE).varint(extent.length());
    }
  }
}
