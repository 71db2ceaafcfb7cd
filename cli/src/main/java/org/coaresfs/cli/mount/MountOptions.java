package org.coaresfs.cli.mount;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.cli.config.ConfigOption;
import org.coaresfs.cli.monitor.MetricsOptions;
import org.coaresfs.cli.monitor.Monitor;
import org.coaresfs.fuse.Mount;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.security.Credentials;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options {@code -o} and {@code --config}, as a mixin for every command that mounts. */
public final class MountOptions {
  private static final String CONFIG = "config=";

  @Option(
      names = "-o",
      split = ",",
      paramLabel = "OPTION",
      description = {
        "allow_other: let other users in.",
        "ro: mount read-only.",
        "merge_saves: merge a saved file with other hosts' saves.",
        "tls=DIR: the certificate to connect with, from 'certs client'.",
        "timeout=60s: how long calls wait for a quorum.",
        "wait=0s: how long to wait for a first node to answer, as at boot.",
        "cache_size=288M: memory for blocks.",
        "config=FILE: the same as --config.",
        "metrics=HOST:PORT, insecure: the same as --metrics and --insecure.",
        "suid, dev, noexec, sync, _netdev, nofail: as in fstab."
      })
  private List<String> words = new ArrayList<>();

  @Mixin private MetricsOptions metrics = new MetricsOptions();
  @Mixin private ConfigOption config = new ConfigOption();

  /**
   * Gives the command what its config file says. A key that is none of the command's options is a
   * word for {@code -o}. Call this first.
   */
  public void readConfig() throws IOException {
    List<String> given = new ArrayList<>();
    for (String word : words) {
      if (word.strip().startsWith(CONFIG)) {
        config.choose(word.strip().substring(CONFIG.length()));
      } else if (!metrics.take(word.strip())) {
        given.add(word);
      }
    }
    List<String> all = new ArrayList<>();
    config.apply(setting -> ConfigWords.of(setting, given).ifPresent(all::add));
    all.addAll(given);
    words = all;
  }

  /** Refuses what could not be mounted, and returns the point's real path. It calls no node. */
  public Path check(Path point) throws IOException {
    Path real = Mount.check(point, Choices.parse(words).kernel());
    metrics.check();
    return real;
  }

  /** Starts to serve metrics, if they are asked for, with this certificate where one is needed. */
  public Monitor monitor(Credentials tls) {
    return metrics.open(Optional.of(tls));
  }

  /** The same with the mount's own certificate, if it has one. */
  Monitor monitor() {
    return metrics.open(Choices.parse(words).client().tls());
  }

  /** Mounts the volume's root with the given certificate, and returns once it is usable. */
  public Mounted mount(List<Address> seeds, Path certificate, Path point, Monitor monitor)
      throws IOException {
    List<String> all = new ArrayList<>(words);
    all.add("tls=" + certificate);
    return Mounted.start(Source.rootOf(seeds), point, Choices.parse(all), monitor);
  }

  Mounted mount(Source source, Path point, Monitor monitor) throws IOException {
    return Mounted.start(source, point, Choices.parse(words), monitor);
  }
}
