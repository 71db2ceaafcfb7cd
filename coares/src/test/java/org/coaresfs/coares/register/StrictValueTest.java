package org.coaresfs.coares.register;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.coares.register.StrictValue.Fate;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class StrictValueTest {
  private static final Version MINE = new Version(1, 77);
  private static final StrictValue APPLIED = StrictValue.ABSENT.with(1, MINE, Bytes.utf8("mine"));

  private static StrictValue afterOthers(StrictValue value, int writers) {
    StrictValue later = value;
    for (int writer = 100; writer < 100 + writers; writer++) {
      later = later.with(writer, new Version(later.version().number() + 1, writer), Bytes.EMPTY);
    }
    return StrictValue.decode(later.encode());
  }

  @Test
  void commitIsRememberedAmongTheRecentWriters() {
    assertThat(afterOthers(APPLIED, 63).fateOf(1, MINE)).isEqualTo(Fate.APPLIED);
    assertThat(afterOthers(StrictValue.ABSENT, 64).fateOf(1, MINE)).isEqualTo(Fate.NOT_APPLIED);
  }

  @Test
  void commitThatMayHaveDroppedOutIsNeverCalledUnapplied() {
    assertThat(afterOthers(APPLIED, 64).fateOf(1, MINE)).isEqualTo(Fate.FORGOTTEN);
    assertThat(APPLIED.with(1, new Version(2, 78), Bytes.EMPTY).fateOf(1, MINE))
        .isEqualTo(Fate.FORGOTTEN);
  }

  @Test
  void anotherCommitOfTheSameWriterAndBaseIsToldApart() {
    assertThat(APPLIED.fateOf(1, new Version(1, 78))).isEqualTo(Fate.NOT_APPLIED);
  }
}
