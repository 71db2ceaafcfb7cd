package org.coaresfs.protocol.time;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class FuturesTest {
  @Test
  void repeatDoesNotGrowTheStack() {
    AtomicInteger steps = new AtomicInteger();
    Futures.repeat(() -> completedFuture(steps.incrementAndGet() < 1_000_000)).join();
    assertThat(steps).hasValue(1_000_000);
  }

  @Test
  void forEachKeepsToItsWidthAndStopsAtAFailure() {
    List<CompletableFuture<Void>> started = new ArrayList<>();
    CompletableFuture<Void> all =
        Futures.forEach(
            List.of(1, 2, 3, 4, 5),
            2,
            item -> {
              started.add(new CompletableFuture<>());
              return started.get(item - 1);
            });
    assertThat(started).hasSize(2);
    started.get(0).complete(null);
    IOException failure = new IOException("broken");
    started.get(1).completeExceptionally(failure);
    started.get(2).complete(null);
    assertThat(started).hasSize(3);
    assertThatThrownBy(() -> Waiter.BLOCKING.await(all)).isSameAs(failure);
  }
}
