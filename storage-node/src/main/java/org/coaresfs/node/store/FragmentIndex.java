package org.coaresfs.node.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * The tables that describe durable payloads, kept in step with one another. Reads need no lock;
 * this object's monitor orders the changes.
 */
final class FragmentIndex {
  private static final byte[] PRESENT = {};

  private final Index index;
  private volatile BlockTotals totals;

  /** The untidy segments in which something has died since they were last looked at. */
  private final SortedSet<Long> due = new TreeSet<>();

  FragmentIndex(Index index) {
    this.index = index;
    byte[] stored = index.live().get(Table.TOTALS.key().toArray());
    this.totals =
        stored == null ? BlockTotals.NONE : Decoder.decode(Bytes.wrap(stored), BlockTotals::read);
    index
        .live()
        .scan(
            Table.UNTIDY.key().toArray(),
            (key, value) -> {
              due.add(Decoder.decode(Table.rest(key), Decoder::fixed64));
              return true;
            });
  }

  BlockTotals totals() {
    return totals;
  }

  @Nullable StoredFragment get(FragmentId id) {
    byte[] value = index.live().get(key(Table.FRAGMENTS, id));
    return value == null ? null : StoredFragment.decode(value);
  }

  /** Replaces a fragment's entry, or with null removes it. */
  synchronized void set(FragmentId id, @Nullable StoredFragment next) {
    StoredFragment old = get(id);
    List<Index.Change> changes = new ArrayList<>();
    changes.add(new Index.Change(key(Table.FRAGMENTS, id), next == null ? null : next.encode()));
    boolean moved = old == null || next == null || !old.at().equals(next.at());
    BlockTotals sums = totals;
    if (old != null) {
      sums = sums.plus(-1, old);
      if (moved) {
        changes.add(new Index.Change(recordKey(old.at().segment(), old.at().offset()), null));
        changes.add(new Index.Change(untidyKey(old.at().segment()), PRESENT));
        due.add(old.at().segment());
      }
    }
    if (next != null) {
      sums = sums.plus(1, next);
      if (moved) {
        Encoder record = new Encoder().varint(next.at().length());
        id.write(record);
        changes.add(
            new Index.Change(recordKey(next.at().segment(), next.at().offset()), record.toArray()));
      }
    }
    if (sums.damaged() != totals.damaged()) {
      changes.add(
          new Index.Change(
              key(Table.DAMAGED, id), sums.damaged() > totals.damaged() ? PRESENT : null));
    }
    if (!sums.equals(totals)) {
      Encoder encoded = new Encoder();
      sums.write(encoded);
      changes.add(new Index.Change(Table.TOTALS.key().toArray(), encoded.toArray()));
    }
    index.write(changes);
    totals = sums;
  }

  /** The first {@code limit} entries above {@code after}. */
  NavigableMap<FragmentId, StoredFragment> page(Optional<FragmentId> after, int limit) {
    NavigableMap<FragmentId, StoredFragment> page = new TreeMap<>();
    index
        .live()
        .scan(
            above(Table.FRAGMENTS, after),
            (key, value) -> {
              page.put(
                  Decoder.decode(Table.rest(key), FragmentId::read), StoredFragment.decode(value));
              return page.size() < limit;
            });
    return page;
  }

  List<FragmentId> damaged(Optional<FragmentId> after, int limit) {
    List<FragmentId> ids = new ArrayList<>();
    index
        .live()
        .scan(
            above(Table.DAMAGED, after),
            (key, value) -> {
              ids.add(Decoder.decode(Table.rest(key), FragmentId::read));
              return ids.size() < limit;
            });
    return ids;
  }

  /** Visits a segment's live records by ascending offset. The visitor must not write. */
  void forEachRecord(long segment, BiConsumer<FragmentId, Location> visitor) {
    index
        .live()
        .scan(
            recordKey(segment, 0),
            (key, value) -> {
              Decoder place = new Decoder(Table.rest(key));
              if (place.fixed64() != segment) {
                return false;
              }
              Decoder record = new Decoder(Bytes.wrap(value));
              Location at = new Location(segment, place.fixed64(), record.count(Integer.MAX_VALUE));
              visitor.accept(FragmentId.read(record), at);
              return true;
            });
  }

  /** The segments that have live records. */
  SortedSet<Long> liveSegments() {
    SortedSet<Long> segments = new TreeSet<>();
    for (int found = -1; found < segments.size(); ) {
      found = segments.size();
      index
          .live()
          .scan(
              recordKey(segments.isEmpty() ? 0 : segments.last() + 1, 0),
              (key, value) -> {
                segments.add(new Decoder(Table.rest(key)).fixed64());
                return false;
              });
    }
    return segments;
  }

  synchronized void markUntidy(long segment) {
    index.write(List.of(new Index.Change(untidyKey(segment), PRESENT)));
    due.add(segment);
  }

  synchronized List<Long> dueSegments() {
    return List.copyOf(due);
  }

  synchronized void beginTidying(long segment) {
    due.remove(segment);
  }

  /** Clears the mark, unless another record has died meanwhile. */
  synchronized void endTidying(long segment) {
    if (!due.contains(segment)) {
      index.write(List.of(new Index.Change(untidyKey(segment), null)));
    }
  }

  CompletableFuture<Void> sync() {
    return index.sync();
  }

  private static byte[] key(Table table, FragmentId id) {
    Encoder key = table.key();
    id.write(key);
    return key.toArray();
  }

  private static byte[] above(Table table, Optional<FragmentId> after) {
    return after
        .map(id -> Arrays.copyOf(key(table, id), FragmentId.BYTES + 2))
        .orElseGet(() -> table.key().toArray());
  }

  private static byte[] recordKey(long segment, long offset) {
    return Table.RECORDS.key().fixed64(segment).fixed64(offset).toArray();
  }

  private static byte[] untidyKey(long segment) {
    return Table.UNTIDY.key().fixed64(segment).toArray();
  }
}
