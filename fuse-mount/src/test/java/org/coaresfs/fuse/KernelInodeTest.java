package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.stream.IntStream;
import org.coaresfs.filesystem.Stat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KernelInodeTest {
  private static final int FIELDS = 12;
  private static final Stat FIRST = changedIn(-1);

  private final KernelInode inode = new KernelInode();

  static IntStream fields() {
    return IntStream.range(0, FIELDS);
  }

  @Test
  void attributesThatNeverChangedStayInTheKernel() {
    assertThat(inode.mayHoldOtherAttributes(FIRST)).isTrue();
    inode.named(FIRST, 0);
    inode.told(FIRST);
    assertThat(inode.mayHoldOtherAttributes(FIRST)).isFalse();
  }

  @ParameterizedTest
  @MethodSource("fields")
  void aChangeOfAnyFieldShows(int field) {
    inode.named(FIRST, 0);
    assertThat(inode.mayHoldOtherAttributes(changedIn(field))).isTrue();
  }

  @Test
  void eitherOfTwoRepliesMayBeTheOneThatTheKernelKept() {
    inode.named(FIRST, 0);
    inode.named(changedIn(0), 0);
    assertThat(inode.mayHoldOtherAttributes(changedIn(0))).isTrue();
    inode.told(FIRST);
    assertThat(inode.mayHoldOtherAttributes(FIRST)).isTrue();
  }

  private static Stat changedIn(int field) {
    int[] v = fields().map(each -> each == field ? 1 : 0).toArray();
    return new Stat(
        7,
        Stat.REGULAR | v[0],
        v[1],
        v[2],
        v[3],
        0,
        v[4],
        v[5],
        Instant.ofEpochSecond(v[6], v[7]),
        Instant.ofEpochSecond(v[8], v[9]),
        Instant.ofEpochSecond(v[10], v[11]),
        0,
        0);
  }
}
