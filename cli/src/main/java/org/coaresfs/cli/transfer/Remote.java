package org.coaresfs.cli.transfer;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.protocol.Address;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The volume's side of a transfer, as a mixin of the commands. */
final class Remote {
  /** A transfer reads most blocks once. */
  private static final long CACHE_BYTES = 32 << 20;

  @Option(
      names = "--tls",
      paramLabel = "DIR",
      description = "The certificate to connect with, from 'certs client'.")
  private @Nullable Path tls;

  CoaresFs connect(String nodes) throws IOException {
    List<Address> seeds;
    try {
      seeds = Stream.of(nodes.split(",", -1)).map(Address::parse).toList();
    } catch (IllegalArgumentException e) {
      throw Failure.usage(String.valueOf(e.getMessage()));
    }
    ClientSettings settings = ClientSettings.DEFAULT.withCacheBytes(CACHE_BYTES);
    return CoaresFs.connect(seeds, tls == null ? settings : settings.withTls(tls));
  }

  /** One spelling for each path, so that every way to name a file finds its base. */
  static String normalize(String path) {
    return Stream.of(path.split("/", -1))
        .filter(part -> !part.isEmpty() && !part.equals("."))
        .collect(Collectors.joining("/", "/", ""));
  }
}
