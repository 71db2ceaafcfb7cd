package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;

class SmallReadsTest {
  private static final FragmentId FRAGMENT = new FragmentId(new BlockId(1, 2, 3, 4), 1, 0);
  private static final Request PAGE = new Request.GetFragment(FRAGMENT, 0, 4096);

  private long nowNanos;
  private final SmallReads reads = new SmallReads(() -> nowNanos);

  @Test
  void wholeBlocksGoToThePool() {
    assertThat(reads.suits(PAGE)).isTrue();
    assertThat(reads.suits(Request.GetFragment.whole(FRAGMENT))).isFalse();
  }

  @Test
  void aReadThatWaitedSendsTheNextToThePoolForAWhile() {
    serveIn(Duration.ofNanos(50_000));
    assertThat(reads.suits(PAGE)).isTrue();

    serveIn(Duration.ofMillis(10));
    assertThat(reads.suits(PAGE)).isFalse();

    nowNanos += Duration.ofSeconds(1).toNanos();
    assertThat(reads.suits(PAGE)).isTrue();
  }

  private void serveIn(Duration time) {
    reads.serve(
        PAGE,
        request -> {
          nowNanos += time.toNanos();
          return CompletableFuture.completedFuture(new Reply.Missing());
        });
  }
}
