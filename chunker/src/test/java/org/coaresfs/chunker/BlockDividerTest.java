package org.coaresfs.chunker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.coaresfs.chunker.RabinFingerprint.WINDOW;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BlockDividerTest {
  @Property(tries = 200)
  void anySlicingGivesTheBoundariesOfAPlainLoop(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 3000) int min,
      @ForAll @IntRange(max = 20_000) int aboveMin,
      @ForAll @IntRange(max = 30_000) int aboveAverage,
      @ForAll @IntRange(min = 1, max = 40_000) int longestSlice) {
    var random = new Random(seed);
    byte[] data = randomBytes(seed, random.nextInt(100_000));
    int average = min + aboveMin;
    int max = average + aboveAverage;

    var divider = new BlockDivider(min, average, max);

    assertThat(boundaries(divider, data, () -> random.nextInt(longestSlice + 1)))
        .isEqualTo(plainBoundaries(data, min, average, max));
  }

  @Test
  void defaultBlocksAverageTheirNominalSize() {
    List<Integer> ends = boundaries(randomBytes(1, 64 << 20));

    assertThat(ends).hasSizeBetween(230, 285);
  }

  @Test
  void anInsertionMovesLaterBoundariesWithTheirBytes() {
    byte[] before = randomBytes(2, 8 << 20);
    byte[] after = Arrays.copyOf(before, before.length + 100);
    System.arraycopy(before, 1000, after, 1100, before.length - 1000);

    assertThat(boundaries(after)).isEqualTo(boundaries(before).stream().map(e -> e + 100).toList());
  }

  @Test
  void zerosGiveBlocksOfTheMaximumSize() {
    assertThat(boundaries(new byte[3 << 20])).containsExactly(1 << 20, 2 << 20, 3 << 20);
  }

  @Test
  void refusesSizesOutOfOrder() {
    assertThatIllegalArgumentException().isThrownBy(() -> new BlockDivider(0, 4, 8));
    assertThatIllegalArgumentException().isThrownBy(() -> new BlockDivider(5, 4, 8));
    assertThatIllegalArgumentException().isThrownBy(() -> new BlockDivider(2, 9, 8));
  }

  private static List<Integer> boundaries(byte[] data) {
    return boundaries(BlockDivider.withDefaultSizes(), data, () -> data.length);
  }

  private static List<Integer> boundaries(BlockDivider divider, byte[] data, IntSupplier slices) {
    var ends = new ArrayList<Integer>();
    int position = 0;
    while (position < data.length) {
      int length = Math.min(slices.getAsInt(), data.length - position);
      // A copy, so that the divider cannot see the bytes before the slice.
      byte[] slice = new byte[3 + length];
      System.arraycopy(data, position, slice, 3, length);
      int taken = divider.scan(slice, 3, length);
      position += taken == BlockDivider.NO_BOUNDARY ? length : taken;
      if (taken != BlockDivider.NO_BOUNDARY) {
        ends.add(position);
      }
    }
    return ends;
  }

  private static List<Integer> plainBoundaries(byte[] data, int min, int average, int max) {
    var ends = new ArrayList<Integer>();
    long lowestCut = (1L << 53) - (1L << 53) / (average - min + 1);
    long fingerprint = 0;
    int length = 0;
    for (int i = 0; i < data.length; i++) {
      fingerprint =
          length++ < WINDOW
              ? RabinFingerprint.append(fingerprint, data[i])
              : RabinFingerprint.roll(fingerprint, data, i);
      if (length == max || (length >= min && fingerprint >= lowestCut)) {
        ends.add(i + 1);
        fingerprint = 0;
        length = 0;
      }
    }
    return ends;
  }

  private static byte[] randomBytes(long seed, int length) {
    byte[] data = new byte[length];
    new Random(seed).nextBytes(data);
    return data;
  }
}
