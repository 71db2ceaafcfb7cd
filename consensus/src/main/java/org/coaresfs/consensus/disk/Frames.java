package org.coaresfs.consensus.disk;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.InvalidProtocolBufferException;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The bytes of one of Ratis's log segments: a header, entries (length, bytes, CRC-32C), and zeros
 * that were written ahead.
 */
final class Frames {
  static final int HEADER_BYTES = 8;

  private static final byte[] HEADER = "RaftLog1".getBytes(StandardCharsets.US_ASCII);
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

  /** Where the zeros at the end begin. */
  private final int written;

  Frames(byte[] bytes) {
    this.bytes = bytes;
    int end = bytes.length;
    while (end > 0 && bytes[end - 1] == 0) {
      end--;
    }
    written = end;
  }

  int size() {
    return bytes.length;
  }

  boolean hasHeader() {
    return bytes.length >= HEADER_BYTES
        && Arrays.equals(bytes, 0, HEADER_BYTES, HEADER, 0, HEADER_BYTES);
  }

  boolean isBlankFrom(int start) {
    return start >= written;
  }

  /** The entry that begins here, if it is intact. */
  Optional<LogEntryProto> entryAt(int start) {
    Frame frame = frameAt(start);
    if (frame.end() > bytes.length
        || frame.body() >= frame.checksum()
        || bytes[frame.body()] != FIRST_FIELD
        || !isIntact(frame)) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          LogEntryProto.parser().parseFrom(bytes, frame.body(), frame.checksum() - frame.body()));
    } catch (InvalidProtocolBufferException e) {
      // Other bytes that happen to look like a frame.
      return Optional.empty();
    }
  }

  int endOfEntryAt(int start) {
    return frameAt(start).end();
  }

  /** Whether the broken entry here reaches into a sector that is as it was before the write. */
  boolean looksTornAt(int start) {
    if (lacksOnlyItsLength(start)) {
      return false;
    }
    for (int from = start; from < frameAt(start).end(); ) {
      int to = (from / SECTOR_BYTES + 1) * SECTOR_BYTES;
      if (isBlank(from, to)) {
        return true;
      }
      from = to;
    }
    return false;
  }

  /** Whether no other entry can follow the broken one here. */
  boolean isLastAt(int start) {
    return isBlankFrom(frameAt(start).end()) || lacksOnlyItsLength(start);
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

  /** A damaged length makes the last entry seem to reach into the zeros behind it. */
  private boolean lacksOnlyItsLength(int start) {
    for (int end = written; end <= Math.min(bytes.length, written + Integer.BYTES); end++) {
      for (int body = start + 1;
          body <= start + MAX_LENGTH_BYTES && body < end - Integer.BYTES;
          body++) {
        int length = end - Integer.BYTES - body;
        if (checksum(new Encoder().varint(length).toBytes(), body, length)
            == ByteBuffer.wrap(bytes).getInt(end - Integer.BYTES)) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean isIntact(Frame frame) {
    Bytes length = Bytes.wrap(bytes, frame.start(), frame.body() - frame.start());
    return checksum(length, frame.body(), frame.checksum() - frame.body())
        == ByteBuffer.wrap(bytes).getInt(frame.checksum());
  }

  private int checksum(Bytes length, int body, int bodyBytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(length.asBuffer());
    checksum.update(bytes, body, bodyBytes);
    return (int) checksum.getValue();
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
