package org.coaresfs.fuse;

/** The bytes of a file from {@code start} on and before {@code end}. */
record Span(long start, long end) {
  static Span of(long offset, long length) {
    return new Span(offset, offset + Math.min(length, Long.MAX_VALUE - offset));
  }

  long length() {
    return end - start;
  }

  boolean overlaps(Span other) {
    return start < other.end && other.start < end;
  }

  /** The least span that has both. */
  Span hull(Span other) {
    return new Span(Math.min(start, other.start), Math.max(end, other.end));
  }

  /** Its part in another that it overlaps. */
  Span within(Span other) {
    return new Span(Math.max(start, other.start), Math.min(end, other.end));
  }
}
