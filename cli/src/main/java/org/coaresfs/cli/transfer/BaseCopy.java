package org.coaresfs.cli.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The bytes of a remembered base. The nodes collect them a minute or two after somebody else saves,
 * and a merge by lines needs them. A copy is checked before use, so it is written without care for
 * crashes.
 */
record BaseCopy(Path directory, String name) {
  private static final int HEAD_BYTES = 8 << 10;
  private static final long MAX_FILE_BYTES = 1L << 30;
  private static final long MAX_TOTAL_BYTES = 4L << 30;
  private static final Duration MAX_AGE = Duration.ofDays(90);

  private record Kept(Path path, long bytes, Instant time) {}

  static BaseCopy of(Path place) throws IOException {
    return new BaseCopy(
        RememberedBase.privateDirectory("base-copies"), String.valueOf(place.getFileName()));
  }

  /** The transfer has happened, so a failure here is only a warning. */
  void keep(Path local, PrintWriter warnings) {
    Path copy = directory.resolve(name);
    try {
      Files.deleteIfExists(copy);
      if (Files.size(local) <= MAX_FILE_BYTES && mayBeText(local)) {
        prune(MAX_TOTAL_BYTES - Files.size(local), Instant.now().minus(MAX_AGE));
        Files.copy(local, copy, REPLACE_EXISTING);
      }
    } catch (IOException e) {
      warnings.println(
          Printable.escape(
              "Cannot keep the base of %s in %s (%s); a later put may conflict where it could merge"
                  .formatted(local, directory, Errors.describe(e))));
    }
  }

  /** Empty unless the copy is there, and has this SHA-256. The caller closes it. */
  Optional<FileChannel> open(Bytes digest) throws IOException {
    FileChannel copy;
    try {
      copy = FileChannel.open(directory.resolve(name));
    } catch (NoSuchFileException none) {
      return Optional.empty();
    }
    boolean intact = false;
    try {
      intact = LocalFile.digest(copy).equals(digest);
      return intact ? Optional.of(copy) : Optional.empty();
    } finally {
      if (!intact) {
        copy.close();
      }
    }
  }

  /** Leaves the newest copies that fit. Other transfers may be doing the same. */
  void prune(long roomBytes, Instant oldest) throws IOException {
    List<Kept> newestFirst;
    try (Stream<Path> all = Files.list(directory)) {
      newestFirst =
          all.map(BaseCopy::describe).sorted(Comparator.comparing(Kept::time).reversed()).toList();
    }
    long total = 0;
    for (Kept kept : newestFirst) {
      total += kept.bytes();
      if (total > roomBytes || kept.time().isBefore(oldest)) {
        Files.deleteIfExists(kept.path());
      }
    }
  }

  /** Binary content merges by its list of blocks, and so needs no copy. */
  private static boolean mayBeText(Path local) throws IOException {
    try (InputStream content = Files.newInputStream(local)) {
      return new String(content.readNBytes(HEAD_BYTES), ISO_8859_1).indexOf(0) < 0;
    }
  }

  /** A file that has just gone counts as empty. */
  private static Kept describe(Path path) {
    File file = path.toFile();
    return new Kept(path, file.length(), Instant.ofEpochMilli(file.lastModified()));
  }
}
