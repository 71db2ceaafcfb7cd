package org.coaresfs.node.collection;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class MarksTest {
  @Property(tries = 200)
  void passesTogetherCoverEveryMarkWithinTheCapacity(
      @ForAll List<Long> hashes, @ForAll @IntRange(min = 4, max = 40) int capacity) {
    List<BlockId> ids = hashes.stream().map(word -> new BlockId(word, 1, 2, 3)).toList();
    List<Long> found = new ArrayList<>();
    for (long covered = -1; covered < Long.MAX_VALUE; ) {
      Marks marks = new Marks(covered + 1, capacity);
      ids.forEach(marks::add);
      ids.forEach(marks::add);
      List<Long> pass = marks.range(0, 1000);
      assertThat(pass).hasSizeLessThanOrEqualTo(capacity).allMatch(mark -> mark <= marks.last());
      found.addAll(pass);
      covered = marks.last();
    }
    assertThat(found).isEqualTo(ids.stream().map(Marks::prefix).distinct().sorted().toList());
  }

  @Test
  void memoryGrowsUpToTheCapacityBeforeTheRangeShrinks() {
    Marks marks = new Marks(0, 8192);
    LongStream.range(0, 6000).forEach(i -> marks.add(BlockId.of(Bytes.utf8("block " + i))));
    assertThat(marks.last()).isEqualTo(Long.MAX_VALUE);
    assertThat(marks.range(0, 8192)).hasSize(6000).isSorted();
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
