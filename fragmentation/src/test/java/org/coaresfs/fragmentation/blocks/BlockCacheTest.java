package org.coaresfs.fragmentation.blocks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.fragmentation.blocks.BlockCache.CELL_BYTES;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class BlockCacheTest {
  /** Room for ten cells. */
  private static final int LIMIT_BYTES = 11 * CELL_BYTES;

  private final Random random = new Random(1);
  private final BlockCache cache = new BlockCache(LIMIT_BYTES);

  @Test
  void theLeastRecentlyUsedBlockMakesRoom() {
    Bytes first = put(4 * CELL_BYTES);
    Bytes second = put(4 * CELL_BYTES);
    assertThat(read(first, 0, 1)).isNotNull();

    Bytes third = put(2 * CELL_BYTES + 1);

    assertThat(read(second, 0, 1)).isNull();
    assertThat(read(first, 0, first.length())).isEqualTo(first);
    assertThat(read(third, 0, third.length())).isEqualTo(third);
  }

  @Test
  void aBlockThatCannotFitPushesNothingOut() {
    Bytes small = put(1);
    Bytes huge = put(LIMIT_BYTES);

    assertThat(read(huge, 0, 1)).isNull();
    assertThat(read(small, 0, 1)).isEqualTo(small);
  }

  @Test
  void aBlockThatComesTwiceTakesItsRoomOnce() {
    Bytes block = put(CELL_BYTES);
    long once = cache.bytes();

    cache.put(BlockId.of(block), block);

    assertThat(cache.bytes()).isEqualTo(once).isPositive();
  }

  @Test
  void anExtentThatClaimsALongerBlockGetsNoneOfTheCellsFormerBytes() {
    Extent.Stored tooLong = Extent.Stored.whole(BlockId.of(put(10)), 20);

    assertThat(cache.copy(tooLong, ByteBuffer.allocate(20))).isFalse();
  }

  @Test
  void readersGetTheirOwnBytesWhileCellsChangeHands() {
    List<Bytes> blocks =
        Stream.generate(() -> noise(1 + random.nextInt(3 * CELL_BYTES))).limit(12).toList();

    long hits =
        IntStream.range(0, 50_000)
            .parallel()
            .filter(turn -> findsOrPuts(blocks.get(random.nextInt(blocks.size()))))
            .count();

    assertThat(hits).isBetween(5_000L, 45_000L);
    assertThat(cache.bytes()).isLessThanOrEqualTo(LIMIT_BYTES);
  }

  private boolean findsOrPuts(Bytes block) {
    int offset = random.nextInt(block.length());
    int length = 1 + random.nextInt(block.length() - offset);
    Bytes found = read(block, offset, length);
    if (found == null) {
      cache.put(BlockId.of(block), block);
    } else {
      assertThat(found).isEqualTo(block.slice(offset, length));
    }
    return found != null;
  }

  private Bytes read(Bytes block, int offset, int length) {
    ByteBuffer target = ByteBuffer.allocate(length);
    Extent.Stored extent = new Extent.Stored(BlockId.of(block), block.length(), offset, length);
    return cache.copy(extent, target) ? Bytes.copyOf(target.flip()) : null;
  }

  private Bytes put(int length) {
    Bytes block = noise(length);
    cache.put(BlockId.of(block), block);
    return block;
  }

  /** Part of a larger array, as a block is part of its frame. */
  private Bytes noise(int length) {
    byte[] frame = new byte[length + 9];
    random.nextBytes(frame);
    return Bytes.wrap(frame, 5, length);
  }
}
