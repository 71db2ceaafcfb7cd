package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.chunker.merge.BlockMergeTest.bytes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.coaresfs.chunker.merge.Merge.Change;

/** Every writer starts from the same base, and they save in a random order. */
class ManyWritersTest {
  private static final int LINES = 400;
  private static final int LINE_BYTES = 12;
  private static final byte[] TEXT = text();

  @Property(tries = 150)
  void editsOfDifferentLinesAllPrevail(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 25) int writers,
      @ForAll @IntRange(min = 5, max = 14) int blockBits) {
    var random = new Random(seed);
    var edits = new ArrayList<Splice>();
    for (int line = random.nextInt(4); line < LINES - 3; line += random.nextInt(8)) {
      Splice edit = lineEdit(random, line, edits.size());
      edits.add(edit);
      // Edits may be adjacent, except that two insertions at one place have no defined order.
      line += Math.max(1, edit.removed() / LINE_BYTES);
    }
    var file = new SharedFile(TEXT, division(blockBits), random);

    for (List<Splice> own : deal(edits, writers, random)) {
      assertThat(file.save(own).hasConflicts()).isFalse();
    }

    assertThat(new String(file.current, US_ASCII))
        .isEqualTo(new String(Splice.apply(TEXT, edits), US_ASCII));
  }

  @Property(tries = 50)
  void editsOfDifferentBlocksAllPrevail(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 25) int writers) {
    var random = new Random(seed);
    byte[] base = bytes(random, 300_000);
    Division division = division(13);
    long[] cuts = BlockDiff.offsets(Version.divided(base, division).blocks());
    var edits = new ArrayList<Splice>();
    for (int block = 0; block < cuts.length - 2; block += 1 + random.nextInt(2)) {
      int position = (int) cuts[block] + 1500 + random.nextInt(500);
      edits.add(
          new Splice(
              position,
              random.nextInt(2) * random.nextInt(300),
              bytes(random, random.nextInt(8) == 0 ? 5000 : 1 + random.nextInt(100))));
    }
    var file = new SharedFile(base, division, random);

    for (List<Splice> own : deal(edits, writers, random)) {
      assertThat(file.save(own).hasConflicts()).isFalse();
    }

    assertThat(Arrays.mismatch(file.current, Splice.apply(base, edits))).isEqualTo(-1);
  }

  /** After each save the file has exactly the edits that were reported to prevail. */
  @Property(tries = 200)
  void overlappingEditsLoseNothing(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 25) int writers,
      @ForAll @IntRange(min = 5, max = 14) int blockBits,
      @ForAll boolean binary) {
    var random = new Random(seed);
    byte[] base = binary ? bytes(random, TEXT.length) : TEXT;
    var file = new SharedFile(base, division(blockBits), random);
    var prevailed = new ArrayList<Splice>();
    var insertionPoints = new HashSet<Integer>();

    for (int writer = 0; writer < writers; writer++) {
      Splice edit = lineEdit(random, 100 + random.nextInt(40), writer);
      if (binary) {
        edit = new Splice(edit.position(), edit.removed(), bytes(random, edit.inserted().length));
      }
      if (edit.removed() == 0 && !insertionPoints.add(edit.position())) {
        continue; // Two insertions at one place may land in either order.
      }
      Merge merge = file.save(List.of(edit));

      assertThat(merge.changes()).isNotEmpty();
      if (merge.changes().stream().allMatch(Change::prevailed) && !merge.patch().isEmpty()) {
        prevailed.add(edit);
      }
      assertThat(Arrays.mismatch(file.current, Splice.apply(base, prevailed))).isEqualTo(-1);
    }
    assertThat(prevailed).isNotEmpty();
  }

  private static final class SharedFile {
    private final Version base;
    private final byte[] original;
    private final Division division;
    private final Random random;
    private byte[] current;

    SharedFile(byte[] original, Division division, Random random) {
      this.base = Version.divided(original, division);
      this.original = original;
      this.division = division;
      this.random = random;
      this.current = original;
    }

    Merge save(List<Splice> edits) {
      Version mine = Version.divided(Splice.apply(original, edits), division);
      Version theirs = Version.fragmented(current, division, random);
      Merge merge = new ThreeWayMerge(base, mine, division).into(theirs);
      current = theirs.patched(merge, mine);
      return merge;
    }
  }

  /** Inserts, replaces or deletes up to two lines. */
  private static Splice lineEdit(Random random, int line, int author) {
    int removed = random.nextInt(3);
    var inserted = new StringBuilder();
    for (int i = removed == 0 ? 1 + random.nextInt(2) : random.nextInt(3); i > 0; i--) {
      inserted.append("line ").append(author).append(" is new, ").append(i).append('\n');
    }
    return new Splice(
        line * LINE_BYTES, removed * LINE_BYTES, inserted.toString().getBytes(US_ASCII));
  }

  private static List<List<Splice>> deal(List<Splice> edits, int writers, Random random) {
    var hands = new ArrayList<List<Splice>>();
    IntStream.range(0, writers).forEach(writer -> hands.add(new ArrayList<>()));
    edits.forEach(edit -> hands.get(random.nextInt(writers)).add(edit));
    Collections.shuffle(hands, random);
    return hands;
  }

  private static Division division(int averageBits) {
    return new Division(1 << (averageBits - 1), 1 << averageBits, 4 << averageBits);
  }

  private static byte[] text() {
    var text = new StringBuilder();
    IntStream.range(0, LINES).forEach(line -> text.append("line %06d\n".formatted(line)));
    return text.toString().getBytes(US_ASCII);
  }
}
