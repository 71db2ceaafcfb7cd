package org.coaresfs.chunker.merge;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BlockMergeTest {
  private static final Division DIVISION = new Division(1024, 2048, 8192);

  private final Random random = new Random(7);
  private final byte[] base = bytes(random, 100_000);
  private final long[] cuts = BlockDiff.offsets(version(base).blocks());

  @Test
  void distantChangesMergeWithoutReadingTheirVersion() {
    var insertion = new Splice(10_000, 0, bytes(random, 5000));
    var deletion = new Splice(70_000, 3000, new byte[0]);
    Version mine = version(Splice.apply(base, deletion));
    Version theirs = version(Splice.apply(base, insertion));

    Merge merge = new ThreeWayMerge(version(base), mine, DIVISION).into(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(base, insertion, deletion));
    assertThat(theirs.bytesRead()).isZero();
  }

  @Test
  void neighbouringBlocksMergeEvenIfTheCutBetweenThemMoved() {
    var destroysCut = new Splice((int) cuts[10] - 20, 10, bytes(random, 30));
    var inNextBlock = new Splice((int) cuts[10] + 500, 1, bytes(random, 9));
    Version mine = version(Splice.apply(base, inNextBlock));
    Version theirs = version(Splice.apply(base, destroysCut));

    Merge merge = new ThreeWayMerge(version(base), mine, DIVISION).into(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(base, destroysCut, inNextBlock));
  }

  @Test
  void ofTwoChangesToOneBlockTheFirstPrevails() {
    var first = new Splice((int) cuts[10] + 100, 4, bytes(random, 4));
    var second = new Splice((int) cuts[10] + 900, 4, bytes(random, 4));
    var elsewhere = new Splice((int) cuts[11] + 500, 0, bytes(random, 4));
    Version mine = version(Splice.apply(base, second, elsewhere));
    Version theirs = version(Splice.apply(base, first));

    Merge merge = new ThreeWayMerge(version(base), mine, DIVISION).into(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(base, first, elsewhere));
    assertThat(merge.changes()).extracting(Merge.Change::prevailed).containsExactly(false, true);
  }

  @Test
  void amongManyChangesOfTheirsOnlyThoseNearMineAreRead() {
    Version original = version(bytes(random, 1_000_000));
    byte[] large = original.read(0, 1_000_000);
    long[] offsets = BlockDiff.offsets(original.blocks());
    var all = new ArrayList<Splice>();
    for (int block = 1; block < offsets.length - 2; block += 2) {
      all.add(new Splice((int) offsets[block] + 100, 0, bytes(random, 1)));
    }
    Version theirs = version(Splice.apply(large, all));
    var own = new Splice((int) offsets[200] + 100, 0, bytes(random, 4));
    Version mine = version(Splice.apply(large, own));
    all.add(own);

    Merge merge = new ThreeWayMerge(version(large), mine, DIVISION).into(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(large, all));
    assertThat(theirs.bytesRead()).isLessThan(large.length / 10);
  }

  @Test
  void cuttingAgainIsNoChange() {
    byte[] edited = Splice.apply(base, new Splice(50_000, 0, bytes(random, 10)));
    Version recut = Version.divided(base, new Division(100, 700, 900));

    Merge ontoRecut = new ThreeWayMerge(version(base), version(edited), DIVISION).into(recut);
    Merge ofRecut = new ThreeWayMerge(version(base), recut, DIVISION).into(version(edited));

    assertThat(recut.patched(ontoRecut, version(edited))).isEqualTo(edited);
    assertThat(ofRecut.changes()).isEmpty();
  }

  @Test
  void aCollectedBaseCostsOnlyTheContestedBlocks() {
    var first = new Splice((int) cuts[10] + 100, 4, bytes(random, 4));
    var neighbour = new Splice((int) cuts[11] + 100, 4, bytes(random, 4));
    var distant = new Splice((int) cuts[30] + 100, 0, bytes(random, 4));
    Version mine = version(Splice.apply(base, neighbour, distant));
    Version theirs = version(Splice.apply(base, first));

    Merge merge = new ThreeWayMerge(version(base).collected(), mine, DIVISION).into(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(base, first, distant));
    assertThat(merge.changes()).extracting(Merge.Change::prevailed).containsExactly(false, true);
  }

  @Test
  void myVersionMayHaveLostTheBlocksThatItSharesWithTheBase() {
    var first = new Splice((int) cuts[10] + 100, 4, bytes(random, 4));
    var neighbour = new Splice((int) cuts[11] + 100, 4, bytes(random, 4));
    Version mine = version(Splice.apply(base, neighbour)).collected();

    Merge merge =
        new ThreeWayMerge(version(base).collected(), mine, DIVISION)
            .into(version(Splice.apply(base, first)));

    assertThat(merge.changes()).extracting(Merge.Change::prevailed).containsExactly(false);
  }

  /** As in a disk image, where a shifted byte is corruption. */
  @Property(tries = 300)
  void overwritesInRepetitiveDataStayAtTheirOffsets(
      @ForAll long seed, @ForAll @IntRange(max = 3) int pattern) {
    var random = new Random(seed);
    byte[] image = new byte[20_000 + random.nextInt(60_000)];
    byte[] period = pattern == 0 ? new byte[1] : bytes(random, 1 << (3 * pattern));
    for (int i = 0; i < image.length; i++) {
      image[i] = period[i % period.length];
    }
    int third = image.length / 3;
    var early = new Splice(random.nextInt(third - 3000), 3000, bytes(random, 3000));
    var middle = new Splice(third + random.nextInt(third - 600), 600, bytes(random, 600));
    var late = new Splice(2 * third + random.nextInt(third - 3000), 3000, bytes(random, 3000));
    Version mine = version(Splice.apply(image, early, late));
    Version theirs = version(Splice.apply(image, middle));

    Merge merge = new ThreeWayMerge(version(image), mine, DIVISION).into(theirs);

    byte[] result = theirs.patched(merge, mine);
    byte[] all = Splice.apply(image, early, middle, late);
    boolean apart =
        middle.position() - early.position() > 3000 + 8192
            && late.position() - middle.position() > 600 + 8192;
    assertThat(apart && merge.hasConflicts()).isFalse();
    if (merge.hasConflicts()) {
      assertThat(result)
          .isIn(
              Splice.apply(image, middle),
              Splice.apply(image, early, middle),
              Splice.apply(image, middle, late));
    } else {
      assertThat(Arrays.mismatch(result, all)).isEqualTo(-1);
    }
  }

  private static Version version(byte[] bytes) {
    return Version.divided(bytes, DIVISION);
  }

  static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
