package org.coaresfs.node.store;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.coaresfs.protocol.codec.Bytes;

/** Harms files as a bad disk would. */
public final class Damage {
  private Damage() {}

  public static void flipBit(Path path, long offset) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(offset);
      int old = file.read();
      file.seek(offset);
      file.write(old ^ 1);
    }
  }

  /**
   * Flips a bit wherever a segment of the data directory holds the bytes, and counts the places.
   */
  public static int rot(Path data, Bytes known) throws IOException {
    int flipped = 0;
    String needle = new String(known.toArray(), StandardCharsets.ISO_8859_1);
    try (Stream<Path> segments = Files.list(data.resolve("blocks"))) {
      for (Path segment : segments.toList()) {
        int at = Files.readString(segment, StandardCharsets.ISO_8859_1).indexOf(needle);
        if (at >= 0) {
          flipBit(segment, at);
          flipped++;
        }
      }
    }
    return flipped;
  }
}
