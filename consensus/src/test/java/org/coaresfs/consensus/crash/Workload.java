package org.coaresfs.consensus.crash;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Takes a group through all that it does with its disks, for the recorder to see. */
final class Workload {
  /** More than fit one log segment, and than one part of a snapshot on its way. */
  private static final int MANY_NAMES = 1100;

  private final Path run;
  private final Voters voters;
  private int names;

  Workload(Path run, Voters voters) {
    this.run = run;
    this.voters = voters;
  }

  void run() throws IOException {
    voters.start(Voters.ALL);
    change();
    sendASnapshotTo(Voters.others(voters.awaitLeader()).get(0), this::restartTheLeader);
    overruleALeader();
    sendASnapshotTo(Voters.others(voters.awaitLeader()).get(0), this::fillASegment);
  }

  private interface Step {
    void run() throws IOException;
  }

  /** While the node is away, each of the others is needed for every change. */
  private void sendASnapshotTo(int node, Step endASegment) throws IOException {
    voters.stop(List.of(node));
    change();
    long missed = voters.standing(voters.awaitLeader()).appliedEntry();
    endASegment.run();
    for (int i = 0; !isPurged(missed, node); i++) {
      if (i == 10 * Voters.SNAPSHOT_ENTRIES) {
        throw new AssertionError("the log is never purged");
      }
      change();
    }
    voters.start(List.of(node));
    voters.awaitCaughtUp(node);
    change();
  }

  private void restartTheLeader() throws IOException {
    List<Integer> leader = List.of(voters.awaitLeader());
    voters.stop(leader);
    voters.start(leader);
  }

  private void fillASegment() {
    voters.createTogether(IntStream.range(0, MANY_NAMES).mapToObj(i -> "many" + i).toList());
  }

  /** A leader logs a change that nobody else gets, and must later cut it off. */
  private void overruleALeader() throws IOException {
    int leader = voters.awaitLeader();
    voters.stop(Voters.others(leader));
    voters
        .create("overruled", voters.client(Duration.ofMillis(300)))
        .exceptionally(expected -> 0L)
        .join();
    voters.stop(List.of(leader));
    voters.start(Voters.others(leader));
    change();
    voters.start(List.of(leader));
    voters.awaitCaughtUp(leader);
    change();
  }

  private void change() {
    voters.awaitLeader();
    voters.create("name" + ++names).join();
    if (names % 3 == 0) {
      voters.remove("name" + (names - 1));
    }
  }

  private boolean isPurged(long entry, int absent) throws IOException {
    for (int node : Voters.others(absent)) {
      try (Stream<Path> groups = Files.list(run.resolve(Voters.directory(node)).resolve("log"))) {
        for (Path group : groups.filter(Files::isDirectory).toList()) {
          try (Stream<Path> files = Files.list(group.resolve("current"))) {
            if (files.anyMatch(file -> firstEntryOf(file) <= entry)) {
              return false;
            }
          }
        }
      }
    }
    return true;
  }

  private static long firstEntryOf(Path file) {
    Matcher segment =
        Pattern.compile("log_(?:inprogress_)?(\\d+)(-\\d+)?")
            .matcher(file.getFileName().toString());
    return segment.matches() ? Long.parseLong(segment.group(1)) : Long.MAX_VALUE;
  }
}
