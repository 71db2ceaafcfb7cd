package org.coaresfs.node.store;

import java.util.zip.CRC32C;

/**
 * Where a payload is. Its record in the segment is one checksum for each page of the payload, and
 * then the payload as it is.
 */
record Location(long segment, long offset, int length) {
  static final int PAGE_BYTES = 4096;

  static int pages(int length) {
    return (length + PAGE_BYTES - 1) / PAGE_BYTES;
  }

  /** An empty payload still takes a byte, so that no two records share an offset. */
  static int recordBytes(int length) {
    return Math.max(1, pages(length) * Integer.BYTES + length);
  }

  long payloadOffset() {
    return offset + (long) pages(length) * Integer.BYTES;
  }

  long end() {
    return offset + recordBytes(length);
  }

  /** Mixes in the page's place, so that an intact page that landed elsewhere fails too. */
  int checksum(int page, byte[] bytes, int from, int count) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, count);
    long place = (segment << 32) + payloadOffset() + (long) page * PAGE_BYTES;
    return (int) crc.getValue() ^ (int) ((place * 0x9E3779B97F4A7C15L) >>> 32);
  }
}
