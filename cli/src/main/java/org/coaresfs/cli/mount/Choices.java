package org.coaresfs.cli.mount;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Daemon;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.values.Durations;
import org.coaresfs.cli.values.Size;
import org.coaresfs.fragmentation.fs.ClientSettings;

/**
 * The words after {@code -o}, understood. Of two that contradict each other, the later counts.
 *
 * @param kernel the words to hand to the kernel
 * @param startWait how long to keep trying while no node answers at the start
 */
record Choices(List<String> kernel, boolean mergeSaves, Duration startWait, ClientSettings client) {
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
          "norelatime",
          "atime",
          "diratime",
          "strictatime",
          "nostrictatime",
          "lazytime",
          "nolazytime",
          "iversion",
          "noiversion",
          "mand",
          "nomand",
          "silent",
          "loud",
          "symfollow",
          "nousers",
          "noowner",
          "nogroup",
          "sloppy",
          "default_permissions");

  private static final Pattern FOR_OTHERS = Pattern.compile("([xX]-|comment=|user=).*");
  private static final Duration LEAST_TIMEOUT = Duration.ofSeconds(1);

  static Choices parse(List<String> words) {
    Choices choices = new Choices(List.of(), false, Duration.ZERO, ClientSettings.DEFAULT);
    for (String word : words) {
      try {
        choices = choices.with(word.strip(), words.contains("sloppy"));
      } catch (IOException e) {
        throw new Failure(String.valueOf(e.getMessage()), e);
      } catch (IllegalArgumentException e) {
        throw Failure.usage("mount option '" + word + "': " + e.getMessage());
      }
    }
    return choices;
  }

  private Choices with(String word, boolean sloppy) throws IOException {
    String[] parts = word.split("=", 2);
    String value = parts.length == 2 ? parts[1] : "";
    if (WITHOUT_EFFECT.contains(word) || FOR_OTHERS.matcher(word).matches()) {
      return this;
    } else if (FOR_KERNEL.contains(word)) {
      return new Choices(
          Stream.concat(kernel.stream(), Stream.of(word)).toList(), mergeSaves, startWait, client);
    } else if (word.equals("merge_saves")) {
      return new Choices(kernel, true, startWait, client);
    } else if (parts[0].equals("timeout")) {
      return new Choices(kernel, mergeSaves, startWait, client.withPatience(timeout(value)));
    } else if (parts[0].equals("wait")) {
      return new Choices(kernel, mergeSaves, Durations.parse(value), client);
    } else if (parts[0].equals("tls") && !value.isEmpty()) {
      return new Choices(kernel, mergeSaves, startWait, client.withTls(Daemon.resolve(value)));
    } else if (parts[0].equals("cache_size")) {
      return new Choices(kernel, mergeSaves, startWait, client.withCacheBytes(cacheBytes(value)));
    } else if (sloppy && !parts[0].equals("tls")) {
      return this;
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
