package org.coaresfs.filesystem.session;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.namespace.names.InodeId;

/** The inodes that a thread has open on mounts of CoaresFS. Looking makes no call to a mount. */
public final class OpenDescriptors {
  private static final int MAX_DESCRIPTORS = 1024;

  private OpenDescriptors() {}

  /** Asks the kernel about a thread, at most once a second. Thread-safe. */
  public static Function<Integer, Set<InodeId>> fromProc() {
    return Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(256)
            .expireAfterWrite(Duration.ofSeconds(1))
            .build(OpenDescriptors::read)
        ::get;
  }

  /** Inherited descriptors are among the lowest, which the kernel lists first. */
  private static Set<InodeId> read(int threadId) {
    Path process = Path.of("/proc/" + threadId);
    Set<String> mounts =
        lines(process.resolve("mountinfo")).stream()
            .filter(line -> line.contains(" - fuse.coaresfs "))
            .map(line -> "mnt_id:\t" + line.substring(0, line.indexOf(' ')))
            .collect(Collectors.toSet());
    File[] descriptors = process.resolve("fdinfo").toFile().listFiles();
    return Arrays.stream(Objects.requireNonNullElse(descriptors, new File[0]))
        .limit(MAX_DESCRIPTORS)
        .map(descriptor -> lines(descriptor.toPath()))
        .flatMap(info -> info.stream().anyMatch(mounts::contains) ? info.stream() : Stream.of())
        .filter(line -> line.matches("ino:\t\\d{1,18}"))
        .map(line -> new InodeId(Long.parseLong(line.substring(line.indexOf('\t') + 1))))
        .collect(Collectors.toUnmodifiableSet());
  }

  private static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file, ISO_8859_1);
    } catch (IOException gone) {
      return List.of();
    }
  }
}
