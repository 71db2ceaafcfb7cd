package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.coaresfs.filesystem.Stat;
import org.junit.jupiter.api.Test;

class KernelInodesTest {
  private long nowNanos;
  private final KernelInodes inodes = new KernelInodes(1, () -> nowNanos);

  @Test
  void recordsAreBoundedAndThoseOfOpenFilesStay() {
    inodes.entry(file(2));
    inodes.entry(file(3));
    KernelInode open = inodes.opened(2, KernelInode.Reach.PAGES);
    inodes.get(3).droppedPages(inodes.get(3).stalePages(0).orElseThrow());

    for (int i = 0; i < 5_000_000; i++) {
      nowNanos += TimeUnit.MICROSECONDS.toNanos(25);
      inodes.entry(file(10 + i));
    }

    assertThat(inodes.records()).isEqualTo(KernelInodes.MAX_CLOSED + 1);
    assertThat(inodes.get(2)).isSameAs(open);
    assertThat(inodes.get(3).stalePages(0)).isPresent();
    assertThat(inodes.get(3).mayHoldOtherAttributes(file(3))).isTrue();
  }

  @Test
  void aRecordOutlastsTheNameThatTheKernelCaches() {
    for (int i = 0; i <= KernelInodes.MAX_CLOSED; i++) {
      inodes.entry(file(2 + i));
    }
    assertThat(inodes.get(2).mayHoldOtherAttributes(file(2))).isFalse();
  }

  @Test
  void aRecordEndsWithItsLastLookup() {
    inodes.entry(file(2));
    inodes.entry(file(2));

    assertThat(inodes.forget(2, 1)).isFalse();
    assertThat(inodes.forget(2, 1)).isTrue();
    assertThat(inodes.records()).isZero();
  }

  private static Stat file(long inode) {
    Instant time = Instant.EPOCH;
    return new Stat(inode, Stat.REGULAR, 1, 0, 0, 0, 0, 0, time, time, time, 0, 0);
  }
}
