package org.coaresfs.bench.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.bench.cluster.Client;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the paper proves of its fragmentation module, with many clients at once. */
class FragmentedCoverabilityTest extends OnCluster {
  private static final int WRITERS = 3;
  private static final int REGION_BYTES = 24_000;
  private static final List<Scheme> SCHEMES =
      List.of(Scheme.replica(3), Scheme.erasureCoded(3, 2), Scheme.replica(5), CODED);

  private final long seed = new Random().nextLong();
  private final AtomicInteger updates = new AtomicInteger();
  private volatile boolean finished;

  @ParameterizedTest
  @EnumSource(names = {"CO_ABD_F", "CO_ARES_EC_F"})
  void updatesOfOneVersionToDifferentBlocksAllPrevail(Algorithm algorithm) throws Exception {
    Bytes original = text(WRITERS * REGION_BYTES);
    open(algorithm).update(original);
    List<SharedFile> writers = List.of(open(algorithm), open(algorithm), open(algorithm));
    for (SharedFile writer : writers) {
      writer.read();
    }
    String paragraph = text(5_000).toUtf8().replace('a', 'A');

    List<Future<Boolean>> outcomes =
        List.of(
            start(() -> writers.get(0).update(splice(original, 8_000, 0, paragraph))),
            start(() -> writers.get(1).update(splice(original, 32_000, 5_000, ""))),
            start(() -> writers.get(2).update(splice(original, 60_000, 3, "NEW"))));

    for (Future<Boolean> outcome : outcomes) {
      assertThat(outcome.get()).isTrue();
    }
    assertThat(open(algorithm).read())
        .isEqualTo(
            splice(
                splice(splice(original, 60_000, 3, "NEW"), 32_000, 5_000, ""),
                8_000,
                0,
                paragraph));
  }

  @ParameterizedTest
  @EnumSource(names = {"CO_ARES_EC", "CO_ARES_EC_F"})
  void aLaterUpdateOfTheSameBlockDoesNotPrevailUntilItIsRedone(Algorithm algorithm)
      throws IOException {
    SharedFile first = open(algorithm);
    SharedFile second = open(algorithm);
    first.update(text(500));
    second.read();
    first.update(splice(first.base(), 0, 0, "FIRST"));

    assertThat(second.update(splice(second.base(), 0, 0, "SECOND"))).isFalse();
    assertThat(first.read().toUtf8()).startsWith("FIRST");

    assertThat(second.update(splice(second.base(), 0, 0, "SECOND"))).isTrue();
    assertThat(first.read().toUtf8()).startsWith("SECONDFIRST");
  }

  /** A read fails if the list is broken, and it must always reach the untouched end of the file. */
  @Test
  void theListStaysConnectedUnderCollidingUpdatesAndReconfigurations() throws Exception {
    Bytes original = text(30_000);
    open(Algorithm.CO_ARES_EC_F).update(original);
    List<Future<?>> clients = new ArrayList<>();
    for (int i = 0; i < WRITERS; i++) {
      SharedFile writer = open(Algorithm.CO_ARES_EC_F);
      Random random = new Random(seed + i);
      writer.read();
      clients.add(
          repeat(
              () -> {
                Bytes base = writer.base();
                int removed = base.length() > 40_000 ? 3_000 : 0;
                writer.update(splice(base, random.nextInt(2_000), removed, noise(random, 2_500)));
                updates.incrementAndGet();
              }));
    }
    SharedFile reader = open(Algorithm.CO_ARES_EC_F);
    String end = original.slice(26_000, 4_000).toUtf8();
    clients.add(repeat(() -> assertThat(reader.read().toUtf8()).as("seed %d", seed).endsWith(end)));

    reconfigureThenStop(clients);
  }

  @Test
  void aLaterReadReturnsASupersequenceOfAnEarlierOne() throws Exception {
    Bytes original = text(WRITERS * REGION_BYTES);
    FragmentedFile creator = (FragmentedFile) open(Algorithm.CO_ARES_EC_F);
    creator.update(original);
    List<SharedFile> writers = new ArrayList<>();
    for (int i = 0; i < WRITERS; i++) {
      writers.add(open(Algorithm.CO_ARES_EC_F));
      writers.get(i).read();
    }
    List<Future<?>> clients = new ArrayList<>();
    for (int i = 0; i < WRITERS; i++) {
      SharedFile writer = writers.get(i);
      Random random = new Random(seed + i);
      int at = i * REGION_BYTES + 4_000;
      clients.add(
          repeat(
              () -> {
                boolean prevailed = writer.update(splice(writer.base(), at, 0, noise(random, 700)));
                assertThat(prevailed).as("seed %d", seed).isTrue();
                updates.incrementAndGet();
              }));
    }
    List<FragmentedFile> readers = List.of(creator, (FragmentedFile) open(Algorithm.CO_ARES_EC_F));
    int blocksAtFirst = creator.blockNames().size();
    clients.add(
        repeat(
            () -> {
              for (int i = 0; i < 2; i++) {
                readers.get(i).read();
                assertThat(readers.get(i).blockNames())
                    .as("seed %d", seed)
                    .containsSubsequence(readers.get(1 - i).blockNames());
              }
            }));

    reconfigureThenStop(clients);

    assertThat(creator.read().length()).isEqualTo(original.length() + 700 * updates.get());
    assertThat(creator.blockNames()).hasSizeGreaterThan(blocksAtFirst);
  }

  private interface Step {
    void run() throws IOException;
  }

  private Future<?> repeat(Step step) {
    return start(
        () -> {
          do {
            step.run();
          } while (!finished);
          return null;
        });
  }

  private void reconfigureThenStop(List<Future<?>> clients) throws Exception {
    try (Client driver = cluster.connect(Wiring.direct())) {
      for (Scheme scheme : SCHEMES) {
        int goal = updates.get() + 2 * WRITERS;
        await()
            .pollInterval(Duration.ofMillis(5))
            .atMost(Duration.ofMinutes(1))
            .until(() -> updates.get() >= goal || clients.stream().anyMatch(Future::isDone));
        cluster.reconfigure(driver, scheme);
      }
    } finally {
      finished = true;
    }
    for (Future<?> client : clients) {
      client.get();
    }
  }

  private static String noise(Random random, int length) {
    return random
        .ints(length, 'A', 'Z')
        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
        .toString();
  }
}
