package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** A file's length and CRC-32C. */
record Digest(long bytes, int checksum) {
  private static final int BUFFER_BYTES = 128 << 10;

  static boolean isTable(Path file) {
    return file.toString().endsWith(".sst");
  }

  /**
   * A table is also held to the checksums that RocksDB put in it, which tell of damage that came
   * before its first digest.
   */
  static Digest of(Path file) throws IOException {
    Digest digest = ofBytes(file);
    if (isTable(file)) {
      RocksStore.checkTable(file);
    }
    return digest;
  }

  static Digest ofBytes(Path file) throws IOException {
    CRC32C checksum = new CRC32C();
    long bytes = 0;
    try (InputStream in = Files.newInputStream(file)) {
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        checksum.update(buffer, 0, count);
        bytes += count;
      }
    } catch (IOException e) {
      throw DamageException.whileReading(file, e);
    }
    return new Digest(bytes, (int) checksum.getValue());
  }
}
