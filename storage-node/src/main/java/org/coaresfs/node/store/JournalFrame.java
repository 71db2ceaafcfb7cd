package org.coaresfs.node.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * The batches of one group commit. Batches are numbered without gaps, and {@code first} is the
 * number of the first. A frame without batches proves that the ones before it were synced.
 */
record JournalFrame(long first, List<byte[]> batches) {
  /** Frames start on sector boundaries, so that a torn write cannot harm an earlier frame. */
  static final int SECTOR = 512;

  static final int HEADER_BYTES = 20;
  private static final int MAGIC = 0x434a4631;
  private static final int CHECKED_FROM = 8;

  /** The number of the batch after this frame. */
  long end() {
    return first + batches.size();
  }

  /** The secret salt keeps a user's bytes inside an old frame from passing for a frame. */
  ByteBuffer encode(long salt) {
    int length = HEADER_BYTES;
    for (byte[] batch : batches) {
      length += Integer.BYTES + batch.length;
    }
    ByteBuffer out = ByteBuffer.allocate((length + SECTOR - 1) / SECTOR * SECTOR);
    out.putInt(MAGIC).putInt(0).putInt(length).putLong(first);
    for (byte[] batch : batches) {
      out.putInt(batch.length).put(batch);
    }
    return out.putInt(4, checksum(salt, out, length)).clear();
  }

  /** The frame at the start of the buffer, if a whole one is there. */
  static Optional<JournalFrame> decode(ByteBuffer in, long salt) {
    if (in.limit() < HEADER_BYTES || in.getInt(0) != MAGIC) {
      return Optional.empty();
    }
    int length = in.getInt(CHECKED_FROM);
    if (length < HEADER_BYTES
        || length > in.limit()
        || in.getInt(4) != checksum(salt, in, length)) {
      return Optional.empty();
    }
    List<byte[]> batches = new ArrayList<>();
    ByteBuffer body = in.slice(HEADER_BYTES, length - HEADER_BYTES);
    while (body.hasRemaining()) {
      int size = body.remaining() < Integer.BYTES ? -1 : body.getInt();
      if (size < 0 || size > body.remaining()) {
        return Optional.empty();
      }
      byte[] batch = new byte[size];
      body.get(batch);
      batches.add(batch);
    }
    return Optional.of(new JournalFrame(in.getLong(12), batches));
  }

  private static int checksum(long salt, ByteBuffer frame, int length) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(Long.BYTES).putLong(0, salt));
    crc.update(frame.slice(CHECKED_FROM, length - CHECKED_FROM));
    return (int) crc.getValue();
  }
}
