package org.coaresfs.cli.mount;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.fuse.Mount;
import org.coaresfs.protocol.Address;
import picocli.CommandLine.Option;

/** The {@code -o} option, as a mixin for every command that mounts. */
public final class MountOptions {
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
        "cache_size=288M: memory for blocks.",
        "suid, dev, noexec, sync, _netdev, nofail: as in fstab."
      })
  private List<String> words = new ArrayList<>();

  /** Refuses what could not be mounted, and clears a dead mount. It calls no node. */
  public void check(Path point) throws IOException {
    Mount.check(point, Choices.parse(words).kernel());
  }

  /** Mounts the volume's root with the given certificate, and returns once it is usable. */
  public Mounted mount(List<Address> seeds, Path certificate, Path point) throws IOException {
    List<String> all = new ArrayList<>(words);
    all.add("tls=" + certificate);
    return Mounted.start(new Source(seeds, "/"), point, Choices.parse(all));
  }

  Mounted mount(Source source, Path point) throws IOException {
    return Mounted.start(source, point, Choices.parse(words));
  }
}
