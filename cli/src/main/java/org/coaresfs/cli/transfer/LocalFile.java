package org.coaresfs.cli.transfer;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import java.util.Objects;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.codec.Bytes;

/** The local side of a transfer, by its real path, so that every way to name it finds its base. */
record LocalFile(Path path) {
  private static final int READ_BYTES = 1 << 20;

  /** The file need not exist, but its directory must. */
  static LocalFile of(Path given) throws IOException {
    Path absolute = given.toAbsolutePath();
    if (!Files.exists(absolute)) {
      Path directory = Objects.requireNonNull(absolute.getParent()).toRealPath();
      return new LocalFile(directory.resolve(absolute.getFileName()));
    }
    if (!Files.isRegularFile(absolute)) {
      throw new Failure(given + " is not a regular file; name one");
    }
    return new LocalFile(absolute.toRealPath());
  }

  /** A value that changes when the file is written, replaced, created or deleted. */
  List<Object> stamp() throws IOException {
    if (!Files.exists(path)) {
      return List.of();
    }
    BasicFileAttributes now = Files.readAttributes(path, BasicFileAttributes.class);
    return List.of(String.valueOf(now.fileKey()), now.size(), now.lastModifiedTime());
  }

  void checkUnchanged(List<Object> stamp) throws IOException {
    if (!stamp().equals(stamp)) {
      throw new Failure(path + " changed during the transfer; try again when it is saved");
    }
  }

  /** A stream that fails at its end if the file has changed, so that no torn copy is committed. */
  InputStream openWhile(List<Object> stamp) throws IOException {
    return new FilterInputStream(Files.newInputStream(path)) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        if (count < 0) {
          checkUnchanged(stamp);
        }
        return count;
      }
    };
  }

  static Bytes digest(FileChannel file) throws IOException {
    MessageDigest digest = newDigest();
    ByteBuffer buffer = ByteBuffer.allocate(READ_BYTES);
    for (long position = 0; file.read(buffer.clear(), position) > 0; position += buffer.limit()) {
      digest.update(buffer.flip());
    }
    return Bytes.wrap(digest.digest());
  }

  static MessageDigest newDigest() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
