package org.coaresfs.cli.embedded;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;

/**
 * The locked data directory of an embedded volume: a directory for each node, certificates, and the
 * layout. The layout takes its final name only once the volume exists, so a first start that was
 * cut short is finished by the next, while nodes that lost their data never pass for a new volume.
 */
final class Home implements Closeable {
  private static final String LOCK = "up.lock";
  private static final String LAYOUT = "layout";
  private static final String PLANNED = "layout.planned";
  private static final String SCRATCH = "layout.new";
  private static final Set<String> HARMLESS = Set.of(LOCK, SCRATCH, "lost+found");

  private final Path root;
  private final FileChannel lock;

  private Home(Path root, FileChannel lock) {
    this.root = root;
    this.lock = lock;
  }

  static Home open(Path root) throws IOException {
    Files.createDirectories(root);
    if (Files.notExists(root.resolve(LAYOUT)) && Files.notExists(root.resolve(PLANNED))) {
      try (Stream<Path> entries = Files.list(root)) {
        if (entries.anyMatch(entry -> !HARMLESS.contains(entry.getFileName().toString()))) {
          throw new Failure(
              root + " holds files that 'up' did not make; give --data an empty or new directory");
        }
      }
    }
    FileChannel lock = FileChannel.open(root.resolve(LOCK), CREATE, WRITE);
    if (lock.tryLock() == null) {
      lock.close();
      throw new Failure(root + " is in use by another 'up'; stop that one, or give another --data");
    }
    return new Home(root, lock);
  }

  Path root() {
    return root;
  }

  Path node(int number) {
    return root.resolve("node" + number);
  }

  boolean holdsVolume() {
    return Files.exists(root.resolve(LAYOUT));
  }

  Optional<Layout> layout() throws IOException {
    Path file = root.resolve(holdsVolume() ? LAYOUT : PLANNED);
    return Files.exists(file)
        ? Optional.of(Layout.parse(Files.readString(file, ISO_8859_1), file))
        : Optional.empty();
  }

  void plan(Layout layout) throws IOException {
    Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
    sync(Files.writeString(root.resolve(SCRATCH), layout.format(), ISO_8859_1));
    rename(SCRATCH, PLANNED);
    sync(root.resolve(".."));
  }

  void recordVolumeCreated() throws IOException {
    Path socket = root.resolve("admin.sock");
    if (Files.notExists(socket, LinkOption.NOFOLLOW_LINKS)) {
      Files.createSymbolicLink(socket, root.relativize(node(0).resolve("admin.sock")));
    }
    rename(PLANNED, LAYOUT);
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }

  void rename(String from, String to) throws IOException {
    Files.move(root.resolve(from), root.resolve(to), StandardCopyOption.ATOMIC_MOVE);
    sync(root);
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path)) {
      channel.force(true);
    }
  }
}
