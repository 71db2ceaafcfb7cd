package org.coaresfs.fragmentation.blocks;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Data blocks, the least recently used going first. A cache that admits by frequency would turn
 * away the very blocks that read-ahead brings. Blocks are copied into cells that are used again:
 * arrays dropped after a long life cost a streaming reader a fifth of its time in full collections.
 * Its monitor guards everything, the cells' bytes too.
 */
final class BlockCache {
  static final int CELL_BYTES = 4 << 10;

  /** With its share of the bookkeeping, for blocks of a usual size. */
  private static final int CELL_COST_BYTES = CELL_BYTES + 32;

  private record Block(int length, List<byte[]> cells) {}

  private final long maxCells;
  private final Map<BlockId, Block> blocks = new LinkedHashMap<>(16, 0.75f, true);
  private final Deque<byte[]> freeCells = new ArrayDeque<>();
  private long usedCells;

  BlockCache(long limitBytes) {
    this.maxCells = limitBytes / CELL_COST_BYTES;
  }

  /** Asking counts as a use. */
  synchronized boolean holds(BlockId id) {
    return blocks.get(id) != null;
  }

  synchronized long bytes() {
    return usedCells * CELL_COST_BYTES;
  }

  synchronized void put(BlockId id, Bytes value) {
    int count = (value.length() + CELL_BYTES - 1) / CELL_BYTES;
    if (count == 0 || count > maxCells || holds(id)) {
      return;
    }
    makeRoom(count);
    byte[][] cells = new byte[count][];
    for (int i = 0; i < count; i++) {
      int from = i * CELL_BYTES;
      cells[i] = freeCells.isEmpty() ? new byte[CELL_BYTES] : freeCells.pop();
      System.arraycopy(
          value.array(),
          value.offset() + from,
          cells[i],
          0,
          Math.min(CELL_BYTES, value.length() - from));
    }
    usedCells += count;
    blocks.put(id, new Block(value.length(), List.of(cells)));
  }

  /** Puts the extent's bytes into the buffer, if a block of its name and length is here. */
  synchronized boolean copy(Extent.Stored extent, ByteBuffer target) {
    Block block = blocks.get(extent.block());
    if (block == null || block.length() != extent.blockBytes()) {
      return false;
    }
    int end = extent.offset() + (int) extent.length();
    for (int at = extent.offset(); at < end; ) {
      int count = Math.min(CELL_BYTES - at % CELL_BYTES, end - at);
      target.put(block.cells().get(at / CELL_BYTES), at % CELL_BYTES, count);
      at += count;
    }
    return true;
  }

  private void makeRoom(int cells) {
    Iterator<Block> oldest = blocks.values().iterator();
    while (usedCells + cells > maxCells) {
      List<byte[]> freed = oldest.next().cells();
      oldest.remove();
      freeCells.addAll(freed);
      usedCells -= freed.size();
    }
  }
}
