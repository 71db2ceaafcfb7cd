package org.coaresfs.fragmentation.content.workingcopy;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.Layout;

/** Changes that one commit will carry, with their blocks. Guarded by its working copy. */
final class Batch {
  /** Roughly what a change and its entries take on the heap. */
  private static final int BYTES_PER_ENTRY = 160;

  private final Uploads uploads;
  private List<Change> changes = new ArrayList<>();
  private FileTimes times = FileTimes.NONE;
  private Reliance reliance = Reliance.NONE;

  /** The content id of the announcement, if the changes begin by emptying the file. */
  private OptionalLong emptying = OptionalLong.empty();

  /** Whether the changes, as a commit found them, leave the start of the file unwritten. */
  private boolean partial;

  private boolean failed;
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

  Reliance reliance() {
    return reliance;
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

  void stamp(FileTimes newer, Reliance held) {
    times = newer.over(times);
    reliance = reliance.and(held);
  }

  /** Forgets the changes, which an emptying hides. */
  void clear() {
    rewrite(hidden -> List.of());
    emptying = OptionalLong.empty();
    reliance = Reliance.NONE;
    partial = false;
    failed = false;
  }

  void beginByEmptying(long announcement) {
    emptying = OptionalLong.of(announcement);
    writesBytes = true;
  }

  /** Like an emptying of the version that was never written, but only once bytes follow. */
  void expectWholeContent(long creation) {
    emptying = OptionalLong.of(creation);
  }

  void expectNothing() {
    if (!writesBytes) {
      emptying = OptionalLong.empty();
    }
  }

  void markFailed() {
    failed |= writesBytes;
  }

  void markFailedIfEmptying() {
    failed |= writesBytes && emptying.isPresent();
  }

  /** Decides whether an emptying is part of a save, which alone may replace another's. */
  void classify() {
    partial =
        changes.stream()
            .noneMatch(change -> change instanceof Change.Write write && write.offset() == 0);
  }

  /** Whether it fills only a part of what it has emptied. */
  boolean isPartial() {
    return partial && !changes.isEmpty();
  }

  /** Whether it replaces all of this version. */
  boolean isWholeOver(ContentIds.Found found) {
    return emptyingHas(ContentIds.Fate.PENDING, found)
        || (!partial && emptyingHas(ContentIds.Fate.RIVALLED, found));
  }

  /** Whether it must not be replayed on another client's new bytes. An append harms none. */
  boolean isOvertakenBy(ContentIds.Found found) {
    boolean overwrites =
        emptying.isPresent()
            || !changes.stream()
                .allMatch(each -> each instanceof Change.Append || each instanceof Change.Recut);
    return (failed && overwrites) || emptyingHas(ContentIds.Fate.OVERRULED, found);
  }

  void applyTo(Layout layout, ContentIds.Found found) {
    if (isWholeOver(found)) {
      layout.truncate(0);
    }
    changes.forEach(change -> change.applyTo(layout));
  }

  /** Takes over a later batch. */
  void absorb(Batch later) {
    later.changes.forEach(this::add);
    stamp(later.times, later.reliance);
    emptying = later.emptying.isPresent() ? later.emptying : emptying;
    writesBytes |= later.writesBytes;
    failed |= later.failed;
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

  private boolean emptyingHas(ContentIds.Fate fate, ContentIds.Found found) {
    return writesBytes && emptying.isPresent() && found.fateOf(emptying.getAsLong()) == fate;
  }
}
