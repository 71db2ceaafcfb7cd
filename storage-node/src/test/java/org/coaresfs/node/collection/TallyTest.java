package org.coaresfs.node.collection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Instant;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class TallyTest {
  private static BlockId block(int number) {
    return BlockId.of(Bytes.utf8("block " + number));
  }

  @Test
  void aBlockCountsOnceForTheFirstThatKeepsIt() {
    Tally tally = new Tally(10);
    tally.add(block(1), 1, Tally.Keeper.HISTORY);
    tally.add(block(1), 1, Tally.Keeper.FILE);
    tally.add(block(1), 1, Tally.Keeper.FILE);
    tally.add(block(2), 20, Tally.Keeper.SNAPSHOT);
    tally.add(block(2), 20, Tally.Keeper.HISTORY);
    tally.add(block(3), 300, Tally.Keeper.HISTORY);
    tally.addGenesis(4000, Tally.Keeper.HISTORY);
    assertThat(tally.usage(Instant.EPOCH)).isEqualTo(new Usage(Instant.EPOCH, 1, 20, 4300));
  }

  @Test
  void moreBlocksThanItHoldsAreEstimated() {
    Tally tally = new Tally(4096);
    for (int number = 0; number < 100_000; number++) {
      tally.add(block(number), number % 2 == 0 ? 1000 : 99_000, Tally.Keeper.HISTORY);
      if (number < 40_000) {
        tally.add(block(number), number % 2 == 0 ? 1000 : 99_000, Tally.Keeper.FILE);
      }
    }
    Usage usage = tally.usage(Instant.EPOCH);
    assertThat(usage.liveBytes()).isCloseTo(2_000_000_000L, withinPercentage(6));
    assertThat(usage.historyBytes()).isCloseTo(3_000_000_000L, withinPercentage(6));
  }
}
