package org.coaresfs.simulator.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EventLoopTest {
  private final EventLoop loop = new EventLoop(1);
  private final SimulatedProcess process = new SimulatedProcess(loop, "p");
  private final List<String> log = new ArrayList<>();

  @AfterEach
  void end() {
    loop.close();
  }

  private CompletableFuture<String> ticker(String name, int periodMillis) {
    return process.spawn(
        () -> {
          for (int tick = 0; tick < 3; tick++) {
            process.await(process.delay(Duration.ofMillis(periodMillis)));
            log.add(name + process.nanoTime() / 1_000_000);
          }
          return name;
        });
  }

  @Test
  void threadsTakeTurnsInSimulatedTime() {
    ticker("a", 20);
    ticker("b", 25);
    loop.runFor(Duration.ofSeconds(1));
    assertThat(log).containsExactly("a20", "b25", "a40", "b50", "a60", "b75");
  }

  @Test
  void aCrashStopsThreadsAndTimers() {
    CompletableFuture<String> finished = ticker("a", 20);
    process.schedule(Duration.ofMillis(35), () -> log.add("timer"));
    loop.runFor(Duration.ofMillis(30));
    process.crash();
    assertThat(loop.runUntil(finished::isDone, Duration.ofSeconds(1))).isFalse();
    assertThat(log).containsExactly("a20");
  }

  @Test
  void anExceptionOnASimulatedThreadFailsTheRun() {
    process.execute(() -> log.get(0));
    assertThatThrownBy(() -> loop.runFor(Duration.ofSeconds(1)))
        .hasCauseInstanceOf(IndexOutOfBoundsException.class);
  }
}
