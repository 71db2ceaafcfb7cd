package org.coaresfs.consensus.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coaresfs.consensus.crash.FileCall.Kind;

/**
 * The calls of all three nodes and their client, in one order. Each beginning of it is therefore a
 * moment that the group has been through.
 *
 * @param start the calls before this one only set the stage
 * @param victims the nodes whose calls are crash points
 * @param sound whether the victims' disks have kept all that was synced
 */
record Recording(
    String name, List<FileCall> calls, int start, List<Integer> victims, boolean sound) {
  /** RocksDB writes its diary through stdio, which the recorder does not see. Nothing reads it. */
  private static final String DIARY = ".*/LOG(\\.old\\.\\d+)?";

  /** What the calls have left, with nothing lost. */
  static List<Image> asTheyStand(List<FileCall> calls) {
    Disk disk = Disk.after(calls);
    return Stream.concat(Voters.ALL.stream().map(Voters::directory), Stream.of(Receipts.FILE))
        .map(entry -> disk.image(entry, Crash.KILL, 0))
        .toList();
  }

  /** Fails if the recorder has missed a call that made a difference. */
  static void assertComplete(List<FileCall> calls, Path run) throws IOException {
    Map<String, FileHistory> files = new HashMap<>();
    asTheyStand(calls).forEach(image -> files.putAll(image.files()));
    try (Stream<Path> found = Files.walk(run)) {
      assertThat(found.filter(Files::isRegularFile).map(file -> run.relativize(file).toString()))
          .containsExactlyInAnyOrderElementsOf(files.keySet());
    }
    for (Map.Entry<String, FileHistory> file : files.entrySet()) {
      if (!file.getKey().matches(DIARY)
          && !Arrays.equals(
              file.getValue().content(), Files.readAllBytes(run.resolve(file.getKey())))) {
        throw new AssertionError("the recorder has missed a write to " + file.getKey());
      }
    }
  }

  /** The first call from this one on that is described so. */
  int find(int from, String pattern) {
    return IntStream.range(from, calls.size())
        .filter(at -> calls.get(at).toString().matches(pattern))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " has no call like " + pattern));
  }

  /** The call that writes the receipt which begins with these words. */
  int receipt(String words) {
    return IntStream.range(0, calls.size())
        .filter(at -> calls.get(at).isIn(Receipts.FILE))
        .filter(at -> calls.get(at).data().toUtf8().matches(words + "\\b.*\n"))
        .findFirst()
        .orElseThrow();
  }

  int nodeAt(int point) {
    return Voters.ALL.stream()
        .filter(node -> calls.get(point).isIn(Voters.directory(node)))
        .findAny()
        .orElseThrow();
  }

  /** The node that was last seen to lead, or -1. */
  int leaderAt(int point) {
    for (int at = point - 1; at >= 0; at--) {
      FileCall call = calls.get(at);
      if (call.path().equals(Receipts.FILE) && call.data().toUtf8().startsWith("leader ")) {
        return Integer.parseInt(call.data().toUtf8().split(" ", -1)[1]);
      }
    }
    return -1;
  }

  /** The voter that is least likely to make up for what the victim forgets. */
  int partnerAt(int point, int victim) {
    int leader = leaderAt(point);
    return Voters.others(victim).stream()
        .filter(node -> node != leader)
        .min(Comparator.comparing(node -> lastAppend(point, node)))
        .orElseThrow();
  }

  private int lastAppend(int point, int node) {
    for (int at = point - 1; at >= 0; at--) {
      FileCall call = calls.get(at);
      if (call.kind() == Kind.WRITE
          && call.isIn(Voters.directory(node))
          && call.path().contains("/log_")) {
        return at;
      }
    }
    return -1;
  }
}
