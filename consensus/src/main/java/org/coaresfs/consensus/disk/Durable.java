package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** Changes to files that outlast a power cut, and small records that show their own damage. */
final class Durable {
  private static final int FORMAT = 1;

  private Durable() {}

  static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  /** Syncs the path and each directory above it, up to and with {@code top}. */
  static void syncUpTo(Path top, Path path) throws IOException {
    for (Path each = path; each != null && each.startsWith(top); each = each.getParent()) {
      sync(each);
    }
  }

  /** Replaces the file, or after a crash leaves it as it was. */
  static void replace(Path file, byte[] content) throws IOException {
    Path next = file.resolveSibling(file.getFileName() + ".next");
    sync(Files.write(next, content));
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    sync(Objects.requireNonNull(file.getParent()));
  }

  /** The format, the fields, and a CRC-32C of both. */
  static byte[] record(Consumer<Encoder> fields) {
    Encoder out = new Encoder().u8(FORMAT);
    fields.accept(out);
    return out.fixed32(checksum(out.toBytes())).toArray();
  }

  /** Nothing if the file is missing or damaged. A sound one in a newer format is refused. */
  static <T> Optional<T> readRecord(Path file, Function<Decoder, T> fields) throws IOException {
    Bytes bytes = Bytes.wrap(readOrNothing(file));
    int length = bytes.length() - Integer.BYTES;
    if (length < 1
        || checksum(bytes.slice(0, length))
            != new Decoder(bytes.slice(length, Integer.BYTES)).fixed32()) {
      return Optional.empty();
    }
    return Optional.of(
        Decoder.decode(
            bytes.slice(0, length),
            in -> {
              in.version(file.toString(), FORMAT);
              return fields.apply(in);
            }));
  }

  /** No bytes if the file is missing, or the disk cannot give it. */
  static byte[] readOrNothing(Path file) throws IOException {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      if (DamageException.whileReading(file, e) instanceof DamageException) {
        return new byte[0];
      }
      throw e;
    }
  }

  /** In the order of their names; none if there is no such directory. */
  static List<Path> list(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.sorted().toList();
    }
  }

  private static int checksum(Bytes bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes.asBuffer());
    return (int) checksum.getValue();
  }
}
