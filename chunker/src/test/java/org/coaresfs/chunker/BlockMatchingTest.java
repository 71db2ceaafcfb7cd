package org.coaresfs.chunker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.chunker.Match.Status.DELETED;
import static org.coaresfs.chunker.Match.Status.EQUAL;
import static org.coaresfs.chunker.Match.Status.INSERTED;
import static org.coaresfs.chunker.Match.Status.MODIFIED;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BlockMatchingTest {
  @Test
  void reportsTheFourStatuses() {
    assertThat(BlockMatching.match(List.of(1, 2, 3, 4, 5, 6), List.of(1, 9, 3, 5, 7, 8, 6)))
        .containsExactly(
            new Match(EQUAL, 0, 1, 0, 1),
            new Match(MODIFIED, 1, 2, 1, 2),
            new Match(EQUAL, 2, 3, 2, 3),
            new Match(DELETED, 3, 4, 3, 3),
            new Match(EQUAL, 4, 5, 3, 4),
            new Match(INSERTED, 5, 5, 4, 6),
            new Match(EQUAL, 5, 6, 6, 7));
  }

  @Test
  void findsRepeatedBlocksBetweenChanges() {
    assertThat(BlockMatching.match(List.of(1, 0, 0, 0, 2), List.of(3, 4, 0, 0, 0, 5)))
        .contains(new Match(EQUAL, 1, 4, 2, 5));
  }

  @Property
  void matchesCoverBothListsAndMeanWhatTheySay(
      @ForAll List<@IntRange(max = 12) Integer> before,
      @ForAll List<@IntRange(max = 12) Integer> after) {
    var oldBlocks = new ArrayList<Integer>();
    var newBlocks = new ArrayList<Integer>();
    for (Match match : BlockMatching.match(before, after)) {
      List<Integer> oldRun = before.subList(match.oldFrom(), match.oldTo());
      List<Integer> newRun = after.subList(match.newFrom(), match.newTo());
      switch (match.status()) {
        case EQUAL -> assertThat(newRun).isEqualTo(oldRun);
        case MODIFIED -> assertThat(newRun).hasSameSizeAs(oldRun).isNotEqualTo(oldRun);
        case INSERTED -> assertThat(oldRun).isEmpty();
        case DELETED -> assertThat(newRun).isEmpty();
      }
      oldBlocks.addAll(oldRun);
      newBlocks.addAll(newRun);
    }
    assertThat(oldBlocks).isEqualTo(before);
    assertThat(newBlocks).isEqualTo(after);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 100, 50_000, Integer.MAX_VALUE})
  void workGrowsLinearlyHoweverBlocksRepeat(int distinctBlocks) {
    var comparisons = new AtomicLong();
    var random = new Random(distinctBlocks);
    var before = new ArrayList<Counted>();
    var after = new ArrayList<Counted>();
    for (int i = 0; i < 50_000; i++) {
      int value = random.nextInt(distinctBlocks);
      before.add(new Counted(value, comparisons));
      for (int copies = random.nextInt(10) == 0 ? random.nextInt(3) : 1; copies > 0; copies--) {
        after.add(new Counted(value, comparisons));
      }
    }

    BlockMatching.match(before, after);

    assertThat(comparisons.get()).isBetween(50_000L, 50 * 50_000L);
  }

  private record Counted(int value, AtomicLong comparisons) {
    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof Counted counted && counted.value == value;
    }

    @Override
    public int hashCode() {
      return value;
    }
  }
}
