package org.coaresfs.node.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An address for a Unix socket at any path. The kernel takes about 100 bytes, so a longer path is
 * reached through a link in a private temporary directory, which lasts until this is closed.
 */
final class ShortPath implements Closeable {
  private static final int MAX_BYTES = 100;

  private final Path path;
  private final @Nullable Path link;

  private ShortPath(Path path, @Nullable Path link) {
    this.path = path;
    this.link = link;
  }

  static ShortPath to(Path socket) throws IOException {
    if (socket.toString().getBytes(UTF_8).length <= MAX_BYTES) {
      return new ShortPath(socket, null);
    }
    Path link = Files.createTempDirectory(Path.of("/tmp"), "coaresfs").resolve("d");
    Files.createSymbolicLink(link, requireNonNull(socket.toAbsolutePath().getParent()));
    return new ShortPath(link.resolve(socket.getFileName()), link);
  }

  UnixDomainSocketAddress address() {
    return UnixDomainSocketAddress.of(path);
  }

  @Override
  public void close() throws IOException {
    if (link != null) {
      Files.delete(link);
      Files.delete(requireNonNull(link.getParent()));
    }
  }
}
