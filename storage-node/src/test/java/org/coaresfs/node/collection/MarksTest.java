package org.coaresfs.node.collection;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MarksTest {
  @Property(tries = 200)
  void passesTogetherCoverEveryMarkWhateverRoomThereIs(
      @ForAll List<Long> hashes,
      @ForAll @IntRange(min = 4, max = 40) int capacity,
      @ForAll @IntRange(max = 20) int writes)
      throws IOException {
    List<BlockId> ids = hashes.stream().map(word -> new BlockId(word, 1, 2, 3)).toList();
    Path directory = Files.createTempDirectory("marks");
    AtomicInteger left = new AtomicInteger(writes);
    Scratch scratch = new DiskScratch(directory, () -> left.getAndDecrement() > 0);

    List<Long> found = new ArrayList<>();
    for (long covered = -1; covered < Long.MAX_VALUE; ) {
      try (Runs runs = new Runs(scratch, covered)) {
        Marks marks = new Marks(covered + 1, capacity, runs);
        ids.forEach(marks::add);
        ids.forEach(marks::add);
        for (Merge merge = marks.merge(); merge.hasNext(); ) {
          MarkRange range = merge.next(3);
          assertThat(range.first()).isEqualTo(covered + 1);
          assertThat(range.slice(0, 4))
              .hasSizeLessThan(4)
              .allMatch(mark -> mark >= range.first() && mark <= range.last());
          found.addAll(range.slice(0, 4));
          covered = range.last();
        }
      }
    }

    assertThat(found).isEqualTo(ids.stream().map(Marks::prefix).distinct().sorted().toList());
    Files.delete(directory);
  }

  @Test
  void runsOfManyPagesTakeOnePassAndLeaveNothingForACrash(@TempDir Path directory)
      throws IOException {
    List<BlockId> ids =
        LongStream.range(0, 50_000).mapToObj(i -> BlockId.of(Bytes.utf8("block " + i))).toList();
    Files.writeString(directory.resolve("marks"), "left by a crash within open");
    try (Runs runs = new Runs(new DiskScratch(directory, () -> true), 1)) {
      Marks marks = new Marks(0, 3000, runs);
      ids.forEach(marks::add);

      assertThat(directory).isEmptyDirectory();
      assertThat(marks.last()).isEqualTo(Long.MAX_VALUE);
      assertThat(marks.merge().next(60_000).slice(0, 60_000))
          .isEqualTo(ids.stream().map(Marks::prefix).sorted().toList());
    }
  }

  @Test
  void memoryGrowsUpToTheCapacityBeforeTheRangeShrinks() throws IOException {
    Marks marks = new Marks(0, 8192, new Runs(Scratch.NONE, 1));

    LongStream.range(0, 6000).forEach(i -> marks.add(BlockId.of(Bytes.utf8("block " + i))));

    assertThat(marks.last()).isEqualTo(Long.MAX_VALUE);
    assertThat(marks.merge().next(8192).slice(0, 8192)).hasSize(6000).isSorted();
  }

  @Property(tries = 200)
  void aSweepStartsJustBeforeItsFirstPrefix(@ForAll long word) {
    long prefix = Marks.prefix(new BlockId(word, 0, 0, 0));
    Optional<FragmentId> start = Marks.before(prefix);
    assertThat(start.isEmpty()).isEqualTo(prefix == 0);
    start.ifPresent(
        id -> {
          assertThat(id).isLessThan(new FragmentId(new BlockId(prefix << 1, 0, 0, 0), 1, 0));
          assertThat(Marks.prefix(id.block())).isEqualTo(prefix - 1);
        });
  }
}
