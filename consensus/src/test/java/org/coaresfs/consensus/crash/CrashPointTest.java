package org.coaresfs.consensus.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.ratis.util.FileUtils;
import org.coaresfs.consensus.crash.FileCall.Kind;
import org.coaresfs.protocol.time.Futures;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Crashes real servers at the calls that they make to their disks. See docs/testing.md. */
@Timeout(value = 1, unit = TimeUnit.HOURS)
class CrashPointTest {
  private static final String TRIALS = System.getProperty("crash.trials", "60");
  private static final long SEED = Long.getLong("crash.seed", 1);
  private static final int LANES = Integer.getInteger("crash.lanes", 4);
  private static final Pattern ONLY = Pattern.compile(System.getProperty("crash.only", ""));
  private static final int MAX_FAILURES = Integer.getInteger("crash.failures", 5);
  private static final Path KEPT = Path.of("target", "crash-points");

  private static Lanes lanes;
  private static Recording work;

  @BeforeAll
  static void record(@TempDir Path home) throws IOException, InterruptedException {
    FileUtils.deleteFully(KEPT);
    lanes = new Lanes(home, LANES);
    List<FileCall> calls = lanes.submit(lane -> lane.record(List.of(), Lane.Job.WORK, 0)).join();
    work = new Recording("the workload", calls, 0, Voters.ALL, true);
    Files.write(
        Files.createDirectories(KEPT).resolve("calls"),
        IntStream.range(0, calls.size()).mapToObj(i -> i + " " + calls.get(i)).toList());
  }

  @AfterAll
  static void stop() {
    lanes.close();
  }

  @Test
  void theWorkloadMakesEveryKindOfCall() {
    List<String> points =
        Points.of(work, SEED).stream().map(trial -> trial.role() + " " + trial.call()).toList();
    for (String role : List.of("leader ", "follower ")) {
      for (String call :
          List.of(
              Recovery.APPEND,
              "rename .* to .*/raft-meta",
              "rename .* to .*/log_\\d+-\\d+",
              "rename .* to .*/sm/snapshot-[-\\d]+",
              "remove .*/log_\\d+-\\d+")) {
        assertThat(points).as(role + call).anyMatch(point -> point.matches(role + call));
      }
    }
    assertThat(work.calls())
        .filteredOn(call -> call.toString().matches(Recovery.INSTALL))
        .hasSizeGreaterThan(1);
  }

  @Test
  void noCrashLosesANameOrCostsANodeItsVote() throws IOException {
    Queue<String> failures = new ConcurrentLinkedQueue<>();
    List<Trial> all = new ArrayList<>(Points.of(work, SEED));
    all.addAll(trialsOfRecoveries(failures));
    List<Trial> wanted =
        all.stream().filter(trial -> ONLY.matcher(trial.toString()).find()).toList();
    List<Trial> chosen =
        Points.sample(wanted, TRIALS.equals("all") ? Long.MAX_VALUE : Long.parseLong(TRIALS), SEED);
    Files.write(KEPT.resolve("crashes"), all.stream().map(Trial::toString).toList());
    System.out.printf("Crash points: running %s, out of %s%n", count(chosen), count(all));

    List<CompletableFuture<Optional<Trial>>> results =
        chosen.stream()
            .map(trial -> attempt(trial, trial::images, trial::runOn, failures))
            .toList();
    int passed = 0;
    for (CompletableFuture<Optional<Trial>> result : results) {
      if (result.join().isPresent() && ++passed % 100 == 0) {
        System.out.printf("Crash points: %d variants have passed%n", passed);
      }
    }

    assertThat(chosen).isNotEmpty();
    assertThat(failures).as("failures with seed %d", SEED).isEmpty();
    System.out.printf("Crash points: passed %s%n", count(chosen));
  }

  @Test
  void aDiskThatLosesWhatItHasSyncedIsFoundOut() {
    // The first name that only two nodes have, and the moment after it was acknowledged.
    int sent = work.receipt("creating name2");
    int point = work.receipt("created name2") + 1;
    List<FileCall> calls = new ArrayList<>(work.calls().subList(0, sent));
    work.calls().subList(sent, point).stream()
        .filter(call -> call.kind() != Kind.SYNC)
        .forEach(calls::add);
    Recording lying = new Recording("lying disks", calls, 0, Voters.ALL, true);
    Trial trial = new Trial(lying, calls.size(), work.leaderAt(point), Crash.BLACKOUT, 0);

    assertThatThrownBy(() -> lanes.submit(trial::runOn).join())
        .hasMessageContainingAll("names that are lost", "name2");
  }

  /** A recovery that fails is reported with the rest, and has no crash points. */
  private static List<Trial> trialsOfRecoveries(Queue<String> failures) {
    List<CompletableFuture<List<Trial>>> trials = new ArrayList<>();
    for (Recovery recovery : Recovery.after(work, SEED)) {
      List<Image> images = Recording.asTheyStand(recovery.stage());
      trials.add(
          attempt(
                  recovery,
                  () -> images,
                  lane -> Points.of(recovery.recordOn(lane), SEED),
                  failures)
              .thenApply(found -> found.orElse(List.of())));
    }
    return Futures.collect(trials).join().stream().flatMap(List::stream).toList();
  }

  private static String count(List<Trial> trials) {
    long points =
        trials.stream().map(trial -> trial.recording().name() + trial.point()).distinct().count();
    return trials.size() + " variants at " + points + " points";
  }

  /** Keeps the disks with which a failure began, and what its JVM printed. */
  private static <T> CompletableFuture<Optional<T>> attempt(
      Object what, Supplier<List<Image>> disks, Lanes.Task<T> task, Queue<String> failures) {
    return lanes
        .submit(
            lane -> {
              try {
                return failures.size() < MAX_FAILURES
                    ? Optional.of(task.on(lane))
                    : Optional.<T>empty();
              } catch (AssertionError e) {
                Path kept = Files.createTempDirectory(KEPT, "failure");
                for (Image image : disks.get()) {
                  image.writeTo(kept);
                }
                Files.copy(lane.log(), kept.resolve("log"));
                throw new AssertionError(e.getMessage() + "; see " + kept, e);
              }
            })
        .exceptionally(
            failure -> {
              String report = what + ": " + Futures.cause(failure).getMessage();
              System.out.println("Crash points: " + report);
              failures.add(report);
              return Optional.empty();
            });
  }
}
