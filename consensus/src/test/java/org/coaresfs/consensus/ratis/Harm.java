package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.ratis.util.FileUtils;

/** What can happen to a file. */
enum Harm {
  FLIP,
  HALVE,
  BLANK,
  DELETE;

  void apply(Path file) throws IOException {
    if (this == DELETE) {
      FileUtils.deleteFully(file);
      return;
    }
    byte[] bytes = Files.readAllBytes(file);
    int written = bytes.length;
    while (bytes[written - 1] == 0) {
      written--;
    }
    int middle = written / 2;
    // In place, since snapshots and the working copy share their tables.
    try (RandomAccessFile open = new RandomAccessFile(file.toFile(), "rw")) {
      if (this == HALVE) {
        open.setLength(middle);
      } else if (this == FLIP) {
        open.seek(middle);
        open.write(bytes[middle] ^ 1);
      } else {
        open.seek(middle / 512 * 512);
        open.write(new byte[Math.min(512, bytes.length - middle / 512 * 512)]);
      }
    }
  }
}
