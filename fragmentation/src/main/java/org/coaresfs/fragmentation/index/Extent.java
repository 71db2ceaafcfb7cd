package org.coaresfs.fragmentation.index;

import java.util.Objects;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;

/** An entry that says directly where its bytes are. */
public sealed interface Extent extends Entry {
  @Override
  Extent slice(long from, long count);

  @Override
  default long allocated() {
    return length();
  }

  @Override
  default int height() {
    return 0;
  }

  /** Zeros that take no space. */
  record Hole(long length) implements Extent {
    public Hole {
      if (length < 1 || length > MAX_FILE_BYTES) {
        throw new IllegalArgumentException("a hole cannot have " + length + " bytes");
      }
    }

    @Override
    public long allocated() {
      return 0;
    }

    @Override
    public Hole slice(long from, long count) {
      Objects.checkFromIndexSize(from, count, length);
      return new Hole(count);
    }
  }

  /** Bytes that are in no block. A commit keeps a few in the genesis block and packs the rest. */
  record Inline(Bytes bytes) implements Extent {
    public Inline {
      if (bytes.isEmpty()) {
        throw new IllegalArgumentException("inline data cannot be empty");
      }
    }

    @Override
    public long length() {
      return bytes.length();
    }

    @Override
    public Inline slice(long from, long count) {
      return new Inline(bytes.slice(Math.toIntExact(from), Math.toIntExact(count)));
    }
  }

  /** The bytes from {@code offset} on of a data block that has {@code blockBytes} in all. */
  record Stored(BlockId block, int blockBytes, int offset, long length) implements Extent {
    public Stored {
      if (offset < 0
          || length < 1
          || blockBytes < 1
          || blockBytes > BlockSizes.LIMIT_BYTES
          || length > blockBytes - offset) {
        throw new IllegalArgumentException(
            "%d bytes at %d do not fit a block of %d".formatted(length, offset, blockBytes));
      }
    }

    /** All of a block. */
    public static Stored whole(BlockId block, int blockBytes) {
      return new Stored(block, blockBytes, 0, blockBytes);
    }

    @Override
    public Stored slice(long from, long count) {
      Objects.checkFromIndexSize(from, count, length);
      return new Stored(block, blockBytes, offset + (int) from, count);
    }
  }
}
