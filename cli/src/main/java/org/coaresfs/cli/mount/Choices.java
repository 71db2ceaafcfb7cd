package org.coaresfs.cli.mount;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.values.Durations;
import org.coaresfs.cli.values.Size;
import org.coaresfs.fragmentation.fs.ClientSettings;

/**
 * The words after {@code -o}, understood. Of two that contradict each other, the later counts.
 *
 * @param kernel the words to hand to the kernel
 */
record Choices(List<String> kernel, boolean mergeSaves, ClientSettings client) {
  private static final Set<String> FOR_KERNEL =
      Set.of(
          "ro",
          "rw",
          "allow_other",
          "suid",
          "nosuid",
          "dev",
          "nodev",
          "exec",
          "noexec",
          "sync",
          "async",
          "dirsync");

  /** Meant for mount(8) or systemd, or true of every mount anyway. */
  private static final Set<String> WITHOUT_EFFECT =
      Set.of(
          "",
          "defaults",
          "auto",
          "noauto",
          "nofail",
          "_netdev",
          "user",
          "nouser",
          "users",
          "owner",
          "group",
          "noatime",
          "nodiratime",
          "relatime",
          "default_permissions");

  private static final Duration LEAST_TIMEOUT = Duration.ofSeconds(1);

  static Choices parse(List<String> words) {
    Choices choices = new Choices(List.of(), false, ClientSettings.DEFAULT);
    for (String word : words) {
      try {
        choices = choices.with(word.strip());
      } catch (IOException e) {
        throw new Failure(String.valueOf(e.getMessage()), e);
      } catch (IllegalArgumentException e) {
        throw Failure.usage("mount option '" + word + "': " + e.getMessage());
      }
    }
    return choices;
  }

  private Choices with(String word) throws IOException {
    String[] parts = word.split("=", 2);
    String value = parts.length == 2 ? parts[1] : "";
    if (WITHOUT_EFFECT.contains(word) || word.startsWith("x-") || word.startsWith("comment=")) {
      return this;
    } else if (FOR_KERNEL.contains(word)) {
      return new Choices(
          Stream.concat(kernel.stream(), Stream.of(word)).toList(), mergeSaves, client);
    } else if (word.equals("merge_saves")) {
      return new Choices(kernel, true, client);
    } else if (parts[0].equals("timeout")) {
      return new Choices(kernel, mergeSaves, client.withPatience(timeout(value)));
    } else if (parts[0].equals("tls") && !value.isEmpty()) {
      return new Choices(kernel, mergeSaves, client.withTls(Path.of(value)));
    } else if (parts[0].equals("cache_size")) {
      return new Choices(kernel, mergeSaves, client.withCacheBytes(cacheBytes(value)));
    }
    throw new IllegalArgumentException("unknown; see 'coaresfs mount --help'");
  }

  private static Duration timeout(String value) {
    Duration timeout = Durations.parse(value);
    if (timeout.compareTo(LEAST_TIMEOUT) < 0) {
      throw new IllegalArgumentException("too short; give at least 1s");
    }
    return timeout;
  }

  private static long cacheBytes(String value) {
    long bytes = Size.parse(value).bytes();
    long most = Runtime.getRuntime().maxMemory() / 5 * 3;
    if (bytes > most) {
      throw new IllegalArgumentException(
          "only " + new Size(most) + " fit in memory; give less, or raise COARESFS_MEMORY");
    }
    return bytes;
  }
}
