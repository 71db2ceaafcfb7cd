package org.coaresfs.fragmentation.blocks;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.coaresfs.chunker.BlockDivider;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Collects a stream's bytes and gives out its blocks as their ends are found. Blocks share the
 * buffer that the bytes were copied into, so most are copied once. Owned by one thread at a time.
 */
public final class Cutter {
  /** The most that is taken at once, so that no buffer is much larger than a block. */
  private static final int STEP_BYTES = 1 << 20;

  private final BlockDivider divider;

  /** Only ever appended to. The uncut tail lies from {@code tailStart} to {@code end}. */
  private byte[] buffer = new byte[0];

  private int tailStart;
  private int end;

  public Cutter(BlockSizes sizes) {
    divider = new BlockDivider(sizes.minBytes(), sizes.averageBytes(), sizes.maxBytes());
  }

  /** Consumes the data. */
  public void write(ByteBuffer data, Consumer<Bytes> blocks) {
    while (data.hasRemaining()) {
      int count = Math.min(data.remaining(), STEP_BYTES);
      makeRoom(count);
      data.get(buffer, end, count);
      int scanned = end;
      end += count;
      while (scanned < end) {
        int taken = divider.scan(buffer, scanned, end - scanned);
        if (taken == BlockDivider.NO_BOUNDARY) {
          break;
        }
        scanned += taken;
        blocks.accept(Bytes.wrap(buffer, tailStart, scanned - tailStart));
        tailStart = scanned;
      }
    }
  }

  /** The bytes after the last block. */
  public Bytes tail() {
    return Bytes.wrap(buffer, tailStart, end - tailStart);
  }

  public int heapBytes() {
    return buffer.length;
  }

  private void makeRoom(int count) {
    if (count > buffer.length - end) {
      int tail = end - tailStart;
      byte[] larger = new byte[tail + Math.max(count, tail)];
      System.arraycopy(buffer, tailStart, larger, 0, tail);
      buffer = larger;
      tailStart = 0;
      end = tail;
    }
  }
}
