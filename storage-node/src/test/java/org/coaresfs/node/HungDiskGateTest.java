package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.coaresfs.node.store.DiskWatch;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.time.Scheduler;
import org.junit.jupiter.api.Test;

class HungDiskGateTest {
  private final Queue<Runnable> timers = new ArrayDeque<>();
  private final List<BooleanSupplier> admitted = new ArrayList<>();
  private final CompletableFuture<Reply> disk = new CompletableFuture<>();
  private Duration diskWait = Duration.ZERO;
  private final HungDiskGate gate =
      new HungDiskGate(
          () -> diskWait,
          new Scheduler() {
            @Override
            public long nanoTime() {
              return 0;
            }

            @Override
            public Alarm schedule(Duration delay, Runnable task) {
              timers.add(task);
              return () -> timers.remove(task);
            }

            @Override
            public long randomLong() {
              return 0;
            }
          });

  private CompletableFuture<Reply> request() {
    return gate.pass(
        givenUp -> {
          admitted.add(givenUp);
          return disk;
        });
  }

  @Test
  void aSlowDiskTakesNothingNewButFinishesWhatItHas() {
    CompletableFuture<Reply> early = request();
    diskWait = DiskWatch.HUNG_AFTER;
    timers.remove().run();
    assertThat(request()).isCompletedExceptionally();
    assertThat(admitted).hasSize(1);

    diskWait = Duration.ZERO;
    disk.complete(new Reply.Done());
    assertThat(early).isCompletedWithValue(new Reply.Done());
    assertThat(request()).isCompletedWithValue(new Reply.Done());
  }

  @Test
  void whatWaitsTooLongIsGivenUpAndTheTimerRests() {
    CompletableFuture<Reply> early = request();
    timers.remove().run();
    assertThat(admitted.get(0).getAsBoolean()).isFalse();
    diskWait = HungDiskGate.GIVE_UP_AFTER;
    timers.remove().run();
    assertThat(early).isCompletedExceptionally();
    assertThat(admitted.get(0).getAsBoolean()).isTrue();
    assertThat(timers).isEmpty();
  }
}
