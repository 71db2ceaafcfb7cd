package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Narrows edits of whole blocks down to the bytes that differ, reading in bounded memory. */
record ByteDiff(Content base, Content side) {
  private static final int READ_BYTES = 64 << 10;

  /** Whether the edit replaces bytes with equal ones. */
  boolean changesNothing(Edit edit) {
    return edit.growth() == 0 && sharedHead(edit) == edit.replaced().length();
  }

  /**
   * Leaves out the bytes that both ends share; empty if that is all of them. An insertion or
   * deletion among repeated bytes could have been made at several places, and keeps all of those.
   */
  Optional<Edit> trim(Edit edit) {
    long shorter = Math.min(edit.replaced().length(), edit.replacement().length());
    long head = sharedHead(edit);
    if (head == shorter && edit.growth() == 0) {
      return Optional.empty();
    }
    long tail = sharedTail(edit);
    long play = Math.max(0, head + tail - shorter);
    return Optional.of(edit.widen(play - head, play - tail));
  }

  /** Finds the separate changes inside a trimmed edit. */
  List<Edit> split(Edit edit, Division division) {
    Division fine = division.finer(Math.max(edit.replaced().length(), edit.replacement().length()));
    var parts = new ArrayList<Edit>();
    for (Edit part :
        BlockDiff.between(
            fine.divide(base, edit.replaced()), fine.divide(side, edit.replacement()))) {
      Edit absolute = part.within(edit);
      parts.addAll(part.growth() == 0 ? overwrites(absolute, fine) : List.of(absolute));
    }
    // A single part is the edit itself, which has kept its play.
    List<Edit> found = parts.size() == 1 ? List.of(edit) : trimAll(parts);
    if (edit.growth() == 0 && found.stream().anyMatch(part -> part.growth() != 0)) {
      List<Edit> inPlace = trimAll(overwrites(edit, fine));
      return Edit.totalLength(inPlace) <= Edit.totalLength(found) ? inPlace : found;
    }
    return found;
  }

  private List<Edit> trimAll(List<Edit> edits) {
    return edits.stream().flatMap(edit -> trim(edit).stream()).toList();
  }

  /** Compares in place, which also works where repetitive bytes offer no block to match. */
  private List<Edit> overwrites(Edit edit, Division fine) {
    int step = fine.averageBytes();
    var found = new ArrayList<Edit>();
    long length = edit.replaced().length();
    boolean continues = false;
    for (long done = 0; done < length; done += step) {
      Edit window = edit.widen(-done, -Math.max(0, length - done - step));
      boolean differs = !changesNothing(window);
      if (differs) {
        found.add(continues ? found.remove(found.size() - 1).through(window) : window);
      }
      continues = differs;
    }
    return found;
  }

  private long sharedHead(Edit edit) {
    long shared = 0;
    while (true) {
      Edit rest = edit.widen(-shared, 0);
      int count = nextCount(rest);
      byte[] before = rest.replaced().head(count).readFrom(base);
      int mismatch = Arrays.mismatch(before, rest.replacement().head(count).readFrom(side));
      if (mismatch >= 0 || count == 0) {
        return shared + Math.max(0, mismatch);
      }
      shared += count;
    }
  }

  private long sharedTail(Edit edit) {
    long shared = 0;
    while (true) {
      Edit rest = edit.widen(0, -shared);
      int count = nextCount(rest);
      byte[] before = rest.replaced().tail(count).readFrom(base);
      byte[] after = rest.replacement().tail(count).readFrom(side);
      int equal = 0;
      while (equal < count && before[count - equal - 1] == after[count - equal - 1]) {
        equal++;
      }
      shared += equal;
      if (equal < count || count == 0) {
        return shared;
      }
    }
  }

  private static int nextCount(Edit rest) {
    long shorter = Math.min(rest.replaced().length(), rest.replacement().length());
    return (int) Math.min(READ_BYTES, shorter);
  }
}
