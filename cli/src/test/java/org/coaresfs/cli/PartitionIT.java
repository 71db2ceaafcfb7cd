package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.Test;

/** Mount A is cut off together with the Raft leader, while mount B stays with the majority. */
class PartitionIT {
  /** Counts under a lock until its input ends, and prints each number that was acknowledged. */
  private static final String COUNTER =
      """
      import fcntl, select
      while not select.select([sys.stdin], [], [], 0.02)[0]:
          try:
              with open(f"{%s}/counter", "r+b", buffering=0) as file:
                  fcntl.lockf(file, fcntl.LOCK_EX)
                  number = int(file.read() or 0) + 1
                  os.pwrite(file.fileno(), b"%%d" %% number, 0)
                  os.fsync(file.fileno())
                  print(number)
          except OSError as error:
              print(error, file=sys.stderr)
      """;

  /** Takes a step for each line of input: when cut off, when B has gone on, and when healed. */
  private static final String MINORITY =
      """
      import errno, fcntl
      from concurrent.futures import ThreadPoolExecutor
      def outcome(call):
          try:
              call()
              return "done"
          except OSError as error:
              return errno.errorcode[error.errno]
      def save(fd, data):
          os.pwrite(fd, data, 0)
          os.fsync(fd)
      guarded, free, plain = (
          os.open(f"{A}/{name}", os.O_RDWR | os.O_CREAT) for name in ("guarded", "free", "plain"))
      os.close(os.open(f"{A}/old", os.O_CREAT))
      fcntl.lockf(guarded, fcntl.LOCK_EX)
      save(guarded, b"first")
      print("ready")
      input()
      print("cut off", *ThreadPoolExecutor(4).map(outcome, [
          lambda: os.mkdir(f"{A}/directory"),
          lambda: save(plain, b"minority"),
          lambda: fcntl.flock(free, fcntl.LOCK_EX | fcntl.LOCK_NB),
          lambda: save(guarded, b"stale")]))
      input()
      print("renamed", outcome(lambda: os.open(f"{A}/old", os.O_RDONLY)))
      input()
      print("healed", outcome(lambda: save(guarded, b"later")))
      """;

  private static final String MAJORITY =
      """
      import fcntl
      os.rename(f"{B}/old", f"{B}/new")
      guarded = os.open(f"{B}/guarded", os.O_RDWR)
      fcntl.lockf(guarded, fcntl.LOCK_EX)
      print(os.pread(guarded, 9, 0).decode())
      os.pwrite(guarded, b"taken", 0)
      os.fsync(guarded)
      """;

  @Test
  void theMinorityAcknowledgesNothingAndNoLockIsHeldTwice() {
    try (Cluster cluster = Cluster.onSeparateHosts(3, "replica:3")) {
      Mounts mounts =
          new Mounts(
              cluster,
              cluster.mount("a", "-o", "timeout=4s"),
              cluster.mount("b"),
              cluster.sandbox().directory("local"));
      mounts.bash("touch \"$A/counter\"");
      Running minority = mounts.startPython(MINORITY).awaitOutput("ready");
      Running counterA = mounts.startPython(COUNTER.formatted("A"));
      Running counterB = mounts.startPython(COUNTER.formatted("B"));
      awaitProgress(counterA);
      awaitProgress(counterB);

      cluster.hosts().isolate(List.of("node" + leader(cluster), "a"));
      minority.send("");
      Running majority = mounts.startPython(MAJORITY);
      minority.awaitOutput("cut off");
      List<Integer> countedByA = numbers(counterA);
      assertThat(majority.finish().succeeded()).isEqualTo("first");
      minority.send("");
      minority.awaitOutput("renamed");
      awaitProgress(counterB);
      assertThat(numbers(counterA)).isEqualTo(countedByA);

      cluster.hosts().heal();
      awaitProgress(counterA);
      minority.send("");
      assertThat(minority.finish().succeeded().lines())
          .containsExactly("ready", "cut off EIO EIO EIO EIO", "renamed EIO", "healed EIO");
      assertThat(mounts.bash("cat \"$A/guarded\" \"$B/guarded\"")).isEqualTo("takentaken");
      assertCountedInTurns(mounts, counterA, counterB);
    }
  }

  /** Two holders at once would have counted the same number. */
  private static void assertCountedInTurns(Mounts mounts, Running counterA, Running counterB) {
    counterA.finish().succeeded();
    assertThat(counterB.finish().err()).as("the majority's errors").isEmpty();
    List<Integer> all = new ArrayList<>(numbers(counterA));
    all.addAll(numbers(counterB));
    int last = Integer.parseInt(mounts.bash("cat \"$B/counter\""));
    assertThat(all).doesNotHaveDuplicates().allMatch(number -> number <= last);
  }

  private static void awaitProgress(Running counter) {
    int before = numbers(counter).size();
    counter.awaitThat("counts on", () -> numbers(counter).size() > before + 3);
  }

  private static List<Integer> numbers(Running counter) {
    String printed = counter.out();
    return printed
        .substring(0, printed.lastIndexOf('\n') + 1)
        .lines()
        .map(Integer::valueOf)
        .toList();
  }

  private static int leader(Cluster cluster) {
    List<String> addresses = IntStream.range(0, 3).mapToObj(cluster::address).toList();
    return await()
        .atMost(Running.PATIENCE)
        .pollInSameThread()
        .until(
            () -> addresses.indexOf(cluster.status(0).at("/volume/leader").asText()),
            node -> node >= 0);
  }
}
