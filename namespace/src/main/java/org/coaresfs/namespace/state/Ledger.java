package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;

/** History's entries in the order in which they were made, and their expiry. */
record Ledger(Transaction transaction) {
  /** Beyond this many the oldest go, whatever their age. */
  static final long MAX_ENTRIES = 10_000_000;

  /** Keeps one step short, since reads wait for it. */
  private static final int STEP = 500;

  void add(Bytes key, InodeId pinned, long minute, boolean lasting, Bytes body) throws IOException {
    PastCounters past = transaction.counters().past;
    long entry = past.next++;
    past.entries++;
    transaction.put(key, new Series.Item(entry, pinned, minute, lasting, body)::write);
    transaction.put(Table.ENTRIES.key(entry), key);
    if (!pinned.equals(InodeId.NONE)) {
      new KeptInodes(transaction).pin(pinned);
    }
  }

  void remove(Bytes key) throws IOException {
    Series.Item item = Series.Item.of(transaction.get(key).orElseThrow());
    transaction.delete(key);
    transaction.delete(Table.ENTRIES.key(item.entry()));
    transaction.counters().past.entries--;
    if (!item.pinned().equals(InodeId.NONE)) {
      new KeptInodes(transaction).unpin(item.pinned());
    }
  }

  /** An entry's age counts from the first date after it, so no client's clock decides it. */
  void age(Instant now) throws IOException {
    PastCounters past = transaction.counters().past;
    for (Store.Row date : dates(STEP)) {
      if (expiry(date).isAfter(now)) {
        break;
      }
      forgetBelow(Table.number(date.key()));
    }
    if (past.next > Math.max(past.dated, past.due)) {
      past.dated = past.next;
      transaction.put(Table.DATES.key(past.next), out -> Times.writeInstant(now, out));
    }
  }

  Optional<Instant> agesAt() throws IOException {
    PastCounters past = transaction.counters().past;
    if (past.next > Math.max(past.dated, past.due)) {
      return Optional.of(Instant.EPOCH);
    }
    List<Store.Row> first = dates(1);
    return first.isEmpty() ? Optional.empty() : Optional.of(expiry(first.get(0)));
  }

  void forgetBelow(long entry) throws IOException {
    Counters counters = transaction.counters();
    counters.past.due = Math.max(counters.past.due, Math.min(entry, counters.past.next));
    counters.upkeepAtMillis = 0;
  }

  /** Forgets some of what is due, and says whether there is more to do at once. */
  boolean forget() throws IOException {
    PastCounters past = transaction.counters().past;
    if (past.entries > MAX_ENTRIES) {
      past.due = Math.max(past.due, past.oldest + past.entries - MAX_ENTRIES);
    }
    if (past.oldest >= past.due) {
      return false;
    }
    List<Store.Row> rows =
        transaction.scan(Table.ENTRIES.key(past.oldest), Table.ENTRIES.key(past.due), STEP);
    if (!rows.isEmpty()) {
      past.horizon = timeOf(rows.get(rows.size() - 1).value());
    }
    for (Store.Row row : rows) {
      remove(row.value());
    }
    long oldest = rows.size() < STEP ? past.due : Table.number(rows.get(STEP - 1).key()) + 1;
    transaction
        .scan(Table.DATES.key(past.oldest + 1), Table.DATES.key(oldest + 1), Integer.MAX_VALUE)
        .forEach(date -> transaction.delete(date.key()));
    past.oldest = oldest;
    return past.oldest < past.due || past.entries > MAX_ENTRIES;
  }

  private Instant timeOf(Bytes key) throws IOException {
    Store.Row row = new Store.Row(key, transaction.get(key).orElseThrow());
    return Series.Item.of(row.value()).pinned().equals(InodeId.NONE)
        ? Chronicle.Kept.of(row).version().displaced().time()
        : PastQueries.tenure(row).end().orElseThrow().origin().time();
  }

  private List<Store.Row> dates(int limit) throws IOException {
    return transaction.scan(
        Table.DATES.key(transaction.counters().past.due + 1), Table.DATES.end(), limit);
  }

  private Instant expiry(Store.Row date) throws IOException {
    Instant dated = Decoder.decode(date.value(), Times::readInstant);
    Duration kept = Duration.ofMillis(transaction.counters().past.historyMillis);
    return dated.isAfter(Instant.MAX.minus(kept)) ? Instant.MAX : dated.plus(kept);
  }
}
