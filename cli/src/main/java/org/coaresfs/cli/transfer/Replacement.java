package org.coaresfs.cli.transfer;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;

/** A local file's next content, which takes its place whole or not at all, with its permissions. */
final class Replacement implements Closeable {
  private final Path target;
  private final Path temporary;
  private final FileChannel channel;

  Replacement(Path target) throws IOException {
    this.target = target;
    this.temporary =
        target.resolveSibling(".coaresfs-%016x".formatted(ThreadLocalRandom.current().nextLong()));
    this.channel = FileChannel.open(temporary, CREATE_NEW, READ, WRITE);
    // For a signal, which ends the process without closing anything.
    temporary.toFile().deleteOnExit();
    if (Files.exists(target)) {
      Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(target));
    }
  }

  FileChannel channel() {
    return channel;
  }

  void commit() throws IOException {
    channel.force(true);
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel directory = FileChannel.open(Objects.requireNonNull(target.getParent()))) {
      directory.force(true);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
    Files.deleteIfExists(temporary);
  }
}
