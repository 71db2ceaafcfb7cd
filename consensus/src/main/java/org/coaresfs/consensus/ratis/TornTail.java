package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.codec.Encoder;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Cuts off the write that a power loss left half done in Ratis's open log segment, where Ratis
 * would refuse to start. A segment is a header, entries (length, bytes, CRC-32C), and zeros that
 * were written ahead. A tear therefore leaves a sector of zeros in the last entry. Anything else is
 * damage to entries that may have been acknowledged, and is refused.
 */
final class TornTail {
  private static final Logger LOG = LoggerFactory.getLogger(TornTail.class);
  private static final int HEADER_BYTES = 8;
  private static final int SECTOR_BYTES = 512;
  private static final int MAX_LENGTH_BYTES = 4;

  /** Protobuf's tag for the term, with which every entry begins. */
  private static final byte FIRST_FIELD = 0x08;

  /** Where an entry's checksum stands, if its length can be trusted. */
  private record Frame(int start, int body, int checksum) {
    int end() {
      return checksum + Integer.BYTES;
    }
  }

  private final byte[] bytes;

  private TornTail(byte[] bytes) {
    this.bytes = bytes;
  }

  static void cut(Path segment) throws IOException {
    TornTail log = new TornTail(Files.readAllBytes(segment));
    int sound = HEADER_BYTES;
    while (log.hasEntryAt(sound)) {
      sound = log.frameAt(sound).end();
    }
    if (log.isBlank(sound, log.bytes.length)) {
      return;
    } else if (log.hasEntryAfter(sound)
        || log.lacksOnlyItsLength(sound)
        || !log.isPartlyWritten(log.frameAt(sound))) {
      throw new IOException(segment + " is damaged at byte " + sound);
    }
    LOG.warn("Cutting an unfinished write off {} at byte {}", segment, sound);
    try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
      file.truncate(sound).force(true);
    }
  }

  private Frame frameAt(int start) {
    int length = 0;
    int at = start;
    for (boolean more = true; more && at < bytes.length && at - start < MAX_LENGTH_BYTES; at++) {
      length |= (bytes[at] & 0x7F) << (7 * (at - start));
      more = bytes[at] < 0;
    }
    return new Frame(start, at, at + length);
  }

  private boolean hasEntryAt(int start) {
    Frame frame = frameAt(start);
    return frame.end() <= bytes.length
        && frame.body() < frame.checksum()
        && bytes[frame.body()] == FIRST_FIELD
        && isIntact(frame);
  }

  private boolean hasEntryAfter(int start) {
    for (int at = start + 1; at < bytes.length; at++) {
      if (hasEntryAt(at)) {
        return true;
      }
    }
    return false;
  }

  /** A damaged length makes the last entry seem to reach into the zeros behind it. */
  private boolean lacksOnlyItsLength(int start) {
    int written = bytes.length;
    while (bytes[written - 1] == 0) {
      written--;
    }
    for (int end = written; end <= Math.min(bytes.length, written + Integer.BYTES); end++) {
      for (int body = start + 1;
          body <= start + MAX_LENGTH_BYTES && body < end - Integer.BYTES;
          body++) {
        if (isIntact(new Frame(start, body, end - Integer.BYTES))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isIntact(Frame frame) {
    int length = frame.checksum() - frame.body();
    CRC32C checksum = new CRC32C();
    checksum.update(new Encoder().varint(length).toArray());
    checksum.update(bytes, frame.body(), length);
    return (int) checksum.getValue() == ByteBuffer.wrap(bytes).getInt(frame.checksum());
  }

  /** Whether the entry reaches into a sector that is as it was before the write. */
  private boolean isPartlyWritten(Frame frame) {
    for (int from = frame.start(); from < frame.end(); ) {
      int to = (from / SECTOR_BYTES + 1) * SECTOR_BYTES;
      if (isBlank(from, to)) {
        return true;
      }
      from = to;
    }
    return false;
  }

  /** What lies beyond the end of the file is blank too. */
  private boolean isBlank(int from, int to) {
    for (int at = from; at < Math.min(to, bytes.length); at++) {
      if (bytes[at] != 0) {
        return false;
      }
    }
    return true;
  }
}
