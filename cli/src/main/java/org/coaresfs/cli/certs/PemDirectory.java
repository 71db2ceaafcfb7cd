package org.coaresfs.cli.certs;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.PrivateKey;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A private directory of PEM files, which appears whole or not at all and never replaces another.
 */
final class PemDirectory {
  private static final int LINE_CHARS = 64;

  private record PemFile(String name, String label, String mode, Bytes content) {}

  private final List<PemFile> files = new ArrayList<>();

  PemDirectory certificate(String name, byte[] encoded) {
    files.add(new PemFile(name, "CERTIFICATE", "rw-r--r--", Bytes.wrap(encoded)));
    return this;
  }

  PemDirectory key(String name, PrivateKey key) {
    files.add(new PemFile(name, "PRIVATE KEY", "rw-------", Bytes.wrap(key.getEncoded())));
    return this;
  }

  void write(Path directory) throws IOException {
    if (Files.exists(directory) && !isEmptyDirectory(directory)) {
      throw new IOException(
          directory
              + " exists already, and keys are never overwritten; choose another name, or move it away");
    }
    Path parent = Files.createDirectories(directory.toAbsolutePath().resolveSibling("."));
    Path draft = Files.createTempDirectory(parent, ".certs-");
    try {
      for (PemFile file : files) {
        write(file, draft.resolve(file.name()));
      }
      sync(draft);
      Files.move(draft, directory, StandardCopyOption.ATOMIC_MOVE);
      sync(parent);
    } finally {
      for (PemFile file : files) {
        Files.deleteIfExists(draft.resolve(file.name()));
      }
      Files.deleteIfExists(draft);
    }
  }

  private static void write(PemFile file, Path path) throws IOException {
    String body =
        Base64.getMimeEncoder(LINE_CHARS, new byte[] {'\n'})
            .encodeToString(file.content().toArray());
    Files.createFile(
        path, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(file.mode())));
    Files.writeString(
        path,
        "-----BEGIN " + file.label() + "-----\n" + body + "\n-----END " + file.label() + "-----\n",
        StandardOpenOption.SYNC);
  }

  private static void sync(Path directory) throws IOException {
    try (FileChannel names = FileChannel.open(directory)) {
      names.force(true);
    }
  }

  private static boolean isEmptyDirectory(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      return false;
    }
    try (Stream<Path> entries = Files.list(path)) {
      return entries.findAny().isEmpty();
    }
  }
}
