package org.coaresfs.simulator.time;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** Seeded choices, the same on every Java release. The running thread owns it. */
public final class Chance {
  private final Random random;

  public Chance(long seed) {
    // Neighbouring seeds would give Random nearly equal first values.
    this.random = new Random(new SplittableRandom(seed).nextLong());
  }

  public long anyLong() {
    return random.nextLong();
  }

  /** From {@code low} to {@code high}, both included. */
  public int between(int low, int high) {
    return low + random.nextInt(high - low + 1);
  }

  public boolean percent(double likelihood) {
    return likelihood > 0 && random.nextDouble() * 100 < likelihood;
  }

  /** Nanoseconds up to the limit. */
  public long upTo(Duration limit) {
    return (long) (random.nextDouble() * limit.toNanos());
  }

  public <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  /** That many different choices, in random order. */
  public <T> List<T> someOf(List<T> choices, int count) {
    List<T> shuffled = new ArrayList<>(choices);
    Collections.shuffle(shuffled, random);
    return List.copyOf(shuffled.subList(0, count));
  }

  public byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
