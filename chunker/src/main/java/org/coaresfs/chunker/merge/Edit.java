package org.coaresfs.chunker.merge;

import java.util.List;

/** A range of one version, and the range of another version that takes its place. */
public record Edit(Range replaced, Range replacement) {
  long growth() {
    return replacement.length() - replaced.length();
  }

  long totalLength() {
    return replaced.length() + replacement.length();
  }

  static long totalLength(List<Edit> edits) {
    return edits.stream().mapToLong(edit -> edit.totalLength()).sum();
  }

  boolean isEmpty() {
    return replaced.isEmpty() && replacement.isEmpty();
  }

  /** Takes in, or with negative amounts leaves out, bytes that both versions share. */
  Edit widen(long before, long after) {
    return new Edit(replaced.widen(before, after), replacement.widen(before, after));
  }

  /** One edit from the start of this one to the end of a later one. */
  Edit through(Edit later) {
    return new Edit(
        new Range(replaced.start(), later.replaced.end()),
        new Range(replacement.start(), later.replacement.end()));
  }

  /** Turns positions that count from the start of {@code outer} into absolute ones. */
  Edit within(Edit outer) {
    return new Edit(
        replaced.shift(outer.replaced.start()), replacement.shift(outer.replacement.start()));
  }
}
