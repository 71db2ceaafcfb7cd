package org.coaresfs.fragmentation.content.workingcopy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.jspecify.annotations.Nullable;

/** Changes that one commit will carry, with their blocks. Guarded by its working copy. */
final class Batch {
  /** Roughly what a change and its entries take on the heap. */
  private static final int BYTES_PER_ENTRY = 160;

  private final Uploads uploads;
  private List<Change> changes = new ArrayList<>();
  private FileTimes times = FileTimes.NONE;
  private @Nullable LockGuard guard;
  private boolean writesBytes;
  private long heapBytes;

  Batch(Uploads uploads) {
    this.uploads = uploads;
  }

  Uploads uploads() {
    return uploads;
  }

  List<Change> changes() {
    return changes;
  }

  FileTimes times() {
    return times;
  }

  /** The oldest lock that any of the changes was made under. */
  @Nullable LockGuard guard() {
    return guard;
  }

  /** Whether it does more than set times and cut again. */
  boolean writesBytes() {
    return writesBytes;
  }

  long heapBytes() {
    return heapBytes + uploads.failedBytes();
  }

  boolean isEmpty() {
    return changes.isEmpty() && times.changed().isEmpty() && !writesBytes;
  }

  void add(Change change) {
    changes.add(change);
    writesBytes |= !(change instanceof Change.Recut);
    heapBytes += Entries.inlineBytes(change.content());
    heapBytes += BYTES_PER_ENTRY * (1L + change.content().size());
  }

  void stamp(FileTimes newer, @Nullable LockGuard heldLock) {
    times = newer.over(times);
    if (guard == null) {
      guard = heldLock;
    }
  }

  /** Takes over a later batch. */
  void absorb(Batch later) {
    later.changes.forEach(this::add);
    stamp(later.times, later.guard);
    uploads.absorb(later.uploads);
  }

  /** Swaps the changes for equivalent ones. */
  void rewrite(UnaryOperator<List<Change>> rewriting) {
    List<Change> rewritten = rewriting.apply(changes);
    changes = new ArrayList<>(rewritten.size());
    heapBytes = 0;
    rewritten.forEach(this::add);
  }

  /** A time that a program set after these writes were made stays as it was set. */
  void yieldTo(FileTimes other) {
    boolean setByProgram = !other.modified().equals(other.changed());
    boolean setByWriting = times.modified().equals(times.changed());
    Instant ours = times.changed().orElse(Instant.MAX);
    if (setByProgram && setByWriting && other.changed().orElse(Instant.MIN).isAfter(ours)) {
      times = new FileTimes(times.accessed(), other.modified(), other.changed());
    }
  }

  /** All the entries that the changes bring. */
  List<Entry> content() {
    List<Entry> content = new ArrayList<>();
    changes.forEach(change -> content.addAll(change.content()));
    return content;
  }
}
