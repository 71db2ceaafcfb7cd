package org.coaresfs.filesystem.session;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Where a thread of this host comes from.
 *
 * @param processes its process, that one's parent, and so on; none if it has ended or is hidden
 * @param group its process group, or 0
 */
public record Ancestry(List<Integer> processes, int group) {
  private static final int MAX_DEPTH = 256;

  /** Asks the kernel about a thread, at most once a second. Thread-safe. */
  public static Function<Integer, Ancestry> fromProc() {
    return Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(4096)
            .expireAfterWrite(Duration.ofSeconds(1))
            .build(Ancestry::read)
        ::get;
  }

  boolean hasEnded() {
    return processes.isEmpty();
  }

  public int processOr(int fallback) {
    return hasEnded() ? fallback : processes.get(0);
  }

  private static Ancestry read(int threadId) {
    List<Integer> processes = new ArrayList<>();
    List<String> status = status(threadId);
    if (status.contains("State:\tZ (zombie)") && field(status, "Threads:") <= 1) {
      return new Ancestry(List.of(), 0);
    }
    int group = field(status, "NSpgid:");
    while (!status.isEmpty() && processes.size() < MAX_DEPTH) {
      processes.add(field(status, "Tgid:"));
      status = status(field(status, "PPid:"));
    }
    return new Ancestry(List.copyOf(processes), group);
  }

  /** Not the file "stat", which waits for an exec that may be waiting for this mount. */
  private static List<String> status(int threadId) {
    try {
      return Files.readAllLines(Path.of("/proc/" + threadId + "/status"), ISO_8859_1);
    } catch (IOException ended) {
      return List.of();
    }
  }

  private static int field(List<String> status, String label) {
    return status.stream()
        .filter(line -> line.startsWith(label))
        .map(line -> line.substring(label.length()).strip().split("\\s", 2)[0])
        .filter(number -> number.matches("\\d{1,9}"))
        .mapToInt(Integer::parseInt)
        .findFirst()
        .orElse(0);
  }
}
