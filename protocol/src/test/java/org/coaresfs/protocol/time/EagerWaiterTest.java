package org.coaresfs.protocol.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The clock moves only when it is read, or when the waiter blocks until the answer is due. */
class EagerWaiterTest {
  private static final long STEP_NANOS = 10_000;
  private static final long NEAR_NANOS = 100_000;
  private static final long FAR_NANOS = 5_000_000;

  private CompletableFuture<String> answer = new CompletableFuture<>();
  private long nowNanos;
  private long dueNanos;
  private long awakeNanos;
  private boolean blocked;
  private long stepNanos = STEP_NANOS;

  private final Waiter waiter =
      new EagerWaiter(
          new Waiter() {
            @Override
            public <T> T await(CompletableFuture<T> future) {
              blocked = !future.isDone();
              advanceTo(Math.max(nowNanos, dueNanos));
              return future.join();
            }
          },
          () -> {
            awakeNanos += stepNanos;
            return advanceTo(nowNanos + stepNanos);
          });

  private long advanceTo(long nanos) {
    nowNanos = nanos;
    if (nowNanos >= dueNanos) {
      answer.complete("answer");
    }
    return nowNanos;
  }

  private void awaitAnswerIn(long nanos) throws IOException {
    answer = new CompletableFuture<>();
    dueNanos = nowNanos + nanos;
    awakeNanos = 0;
    assertThat(waiter.await(answer)).isEqualTo("answer");
  }

  @Test
  void staysAwakeForANearAnswerButNotLongForAFarOne() throws IOException {
    awaitAnswerIn(NEAR_NANOS);
    assertThat(blocked).isFalse();

    awaitAnswerIn(FAR_NANOS);
    assertThat(blocked).isTrue();
    assertThat(awakeNanos).isLessThan(FAR_NANOS / 10);
  }

  @Test
  void blocksAtOnceWhileAnswersAreFarAndNoLongerOnceTheyAreNear() throws IOException {
    for (int i = 0; i < 10; i++) {
      awaitAnswerIn(FAR_NANOS);
    }
    awaitAnswerIn(NEAR_NANOS);
    assertThat(blocked).isTrue();

    awaitAnswerIn(NEAR_NANOS);
    assertThat(blocked).isFalse();
  }

  @Test
  void blocksAtOnceForAWhileAfterItWasKeptOffTheProcessor() throws IOException {
    stepNanos = FAR_NANOS;
    awaitAnswerIn(NEAR_NANOS);
    stepNanos = STEP_NANOS;

    awaitAnswerIn(NEAR_NANOS);
    assertThat(blocked).isTrue();

    nowNanos += 1_000_000_000;
    awaitAnswerIn(NEAR_NANOS);
    assertThat(blocked).isFalse();
  }

  @Test
  void anInterruptEndsTheWait() {
    Waiter real = new EagerWaiter(Waiter.BLOCKING, System::nanoTime);
    Thread.currentThread().interrupt();

    assertThatThrownBy(() -> real.await(new CompletableFuture<>()))
        .isInstanceOf(InterruptedIOException.class);
    assertThat(Thread.interrupted()).isTrue();
  }
}
