package org.coaresfs.bench.file;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC_F;
import static org.coaresfs.bench.experiment.Algorithm.PRODUCT;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Two schedules, each run on the published form and on the product. */
class PublishedFlawsTest extends OnCluster {
  private static final List<String> LINES = List.of("FIRST\n", "SECOND\n");

  private enum Seen {
    OLD,
    NEW,
    TORN
  }

  /** For each doomed writer, the puts that it may still make. */
  private final List<AtomicInteger> lives = new ArrayList<>();

  @ParameterizedTest
  @EnumSource(names = {"CO_ARES_EC", "CO_ARES_EC_F"})
  void thePublishedFormLosesOneOfTwoAcknowledgedUpdates(Algorithm algorithm) throws Exception {
    assertThat(survivorsOfARace(algorithm)).hasSize(1);
  }

  @Test
  void theProductKeepsBothAcknowledgedUpdates() throws Exception {
    assertThat(survivorsOfARace(PRODUCT)).isEqualTo(LINES);
  }

  /** Two writers edit one block. Neither's put-data leaves before both have finished get-data. */
  private List<String> survivorsOfARace(Algorithm algorithm) throws Exception {
    open(algorithm).update(text(640));
    List<CompletableFuture<Void>> putting =
        List.of(new CompletableFuture<>(), new CompletableFuture<>());
    CompletableFuture<Void> both = CompletableFuture.allOf(putting.get(0), putting.get(1));
    CompletableFuture<Void> racing = new CompletableFuture<>();
    List<SharedFile> writers = new ArrayList<>();
    for (CompletableFuture<Void> own : putting) {
      SharedFile writer =
          open(
              algorithm,
              Tap.gated(
                  request -> {
                    if (!racing.isDone() || !Tap.isPutData(request)) {
                      return Tap.OPEN;
                    }
                    own.complete(null);
                    return both;
                  }));
      writer.read();
      writers.add(writer);
    }
    racing.complete(null);
    Future<Boolean> first =
        start(() -> writers.get(0).update(splice(text(640), 64, 0, LINES.get(0))));
    Future<Boolean> second =
        start(() -> writers.get(1).update(splice(text(640), 512, 0, LINES.get(1))));

    assertThat(List.of(first.get(), second.get())).as("acknowledged").containsOnly(true);
    return LINES.stream().filter(open(algorithm).read().toUtf8()::contains).toList();
  }

  @Test
  void thePublishedFormTearsAnUpdateWhoseWriterDies() throws IOException {
    assertThat(afterEveryCrash(CO_ARES_EC_F, 8_000)).containsExactly(Seen.OLD, Seen.NEW, Seen.TORN);
  }

  @Test
  void theProductShowsSuchAnUpdateWholeOrNotAtAll() throws IOException {
    assertThat(afterEveryCrash(PRODUCT, 2_000_000)).containsExactly(Seen.OLD, Seen.NEW);
  }

  /**
   * A writer changes both ends of a file and dies after 0 puts, after 1, and so on until it lives.
   */
  private Set<Seen> afterEveryCrash(Algorithm algorithm, int bytes) throws IOException {
    Set<Seen> seen = EnumSet.noneOf(Seen.class);
    Bytes before = text(bytes);
    for (int puts = 0; ; puts++) {
      file++;
      SharedFile witness = open(algorithm);
      witness.update(before);
      String mark = "%03d".formatted(puts);
      Bytes after = splice(splice(before, 0, 3, mark), bytes - 4, 3, mark);
      boolean lived = updateUntilDeath(algorithm, after, puts);
      Bytes content = witness.read();
      seen.add(content.equals(before) ? Seen.OLD : content.equals(after) ? Seen.NEW : Seen.TORN);
      if (lived) {
        // Nobody looks any more, so the dead may finish what they began, and close cleanly.
        lives.forEach(left -> left.set(Integer.MAX_VALUE));
        return seen;
      }
    }
  }

  private boolean updateUntilDeath(Algorithm algorithm, Bytes content, int puts)
      throws IOException {
    AtomicInteger left = new AtomicInteger(Integer.MAX_VALUE);
    lives.add(left);
    SharedFile writer =
        open(
            algorithm,
            Tap.gated(
                request ->
                    (Tap.isPutData(request) || request instanceof Request.PutFragment)
                            && left.decrementAndGet() < 0
                        ? failedFuture(new IOException("the writer died"))
                        : Tap.OPEN));
    writer.read();
    left.set(puts);
    try {
      return writer.update(content);
    } catch (IOException e) {
      assertThat(e).hasStackTraceContaining("the writer died");
      return false;
    }
  }
}
