package org.coaresfs.chunker.merge;

/** The bytes from {@code start} up to, and not including, {@code end}. */
public record Range(long start, long end) {
  public Range {
    if (start < 0 || end < start) {
      throw new IllegalArgumentException("no such range: " + start + " to " + end);
    }
  }

  public long length() {
    return end - start;
  }

  public boolean isEmpty() {
    return start == end;
  }

  /** Moves both ends outward, or inward by negative amounts. */
  Range widen(long before, long after) {
    return new Range(start - before, end + after);
  }

  Range shift(long distance) {
    return new Range(start + distance, end + distance);
  }

  /** At most the first {@code limit} bytes. */
  Range head(long limit) {
    return new Range(start, start + Math.min(limit, length()));
  }

  /** At most the last {@code limit} bytes. */
  Range tail(long limit) {
    return new Range(end - Math.min(limit, length()), end);
  }

  byte[] readFrom(Content content) {
    return content.read(start, Math.toIntExact(length()));
  }
}
