package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Applies log entries and answers queries. It reads no clock, so every replica ends up the same.
 * Callers keep {@link #apply} apart from all other calls. An {@link IOException} is the store's,
 * and is fatal.
 */
public final class NamespaceState {
  private static final long UPKEEP_INTERVAL_MILLIS = 1000;
  private static final long CLIENT_SWEEP_MILLIS = Duration.ofMinutes(5).toMillis();

  /** How soon the state needs another entry, if no client makes one. */
  public enum Need {
    NONE,
    /** Sessions or orphans are waiting for the clock. */
    TIME,
    /** There are more orphans to reclaim. */
    WORK
  }

  private final Store store;
  private final OpenCut cut;
  private long index;
  private int level;

  public NamespaceState(Store store) throws IOException {
    this.store = store;
    // Refuses a newer format now rather than at the first entry.
    Counters counters = new Transaction(store).counters();
    index = counters.index;
    level = counters.past.level;
    cut = new OpenCut(store, counters.past.cut);
  }

  /** A command above this {@linkplain Command#level level} must stay out of the log. */
  public int level() {
    return level;
  }

  /** That of the last change. */
  public long index() {
    return index;
  }

  /** Gives the {@link Result} of each submission. */
  public List<Bytes> apply(LogEntry entry) throws IOException {
    List<Bytes> results = new ArrayList<>();
    for (Submission submission : entry.submissions()) {
      results.add(apply(submission));
    }
    upkeep(entry.elapsedMillis());
    return results;
  }

  /** Gives a {@link Result}. */
  public Bytes answer(Query query) throws IOException {
    try {
      if (query instanceof Query.OnPast past
          && past.query() instanceof PastQuery.FrozenRows frozen) {
        List<FrozenRow> rows = cut.rows(frozen.revision(), frozen.after());
        return Result.of(out -> out.list(rows, FrozenRow::write));
      }
      return new Queries(new Transaction(store)).answer(query);
    } catch (ErrnoException e) {
      return Result.refusal(e.errno());
    }
  }

  /** Sessions run out only after an entry's commands, so this holds for those of the next entry. */
  public boolean isAlive(SessionId session) throws IOException {
    return new SessionTable(new Transaction(store)).isAlive(session);
  }

  /** The last view decided, unless the group has yet to be founded. */
  public Optional<View> view() throws IOException {
    return Commands.view(new Transaction(store));
  }

  public Need need() throws IOException {
    Transaction transaction = new Transaction(store);
    Counters counters = transaction.counters();
    if (counters.index > 0 && counters.upkeepAtMillis == 0) {
      return Need.WORK;
    }
    return counters.orphans > 0
            || counters.past.cut != 0
            || !new SessionTable(transaction).live().isEmpty()
        ? Need.TIME
        : Need.NONE;
  }

  private Bytes apply(Submission submission) throws IOException {
    Transaction transaction = begin();
    Optional<Bytes> earlier = new Replies(transaction).earlier(submission);
    if (earlier.isPresent()) {
      return earlier.get();
    }
    Bytes result;
    try {
      result = new Commands(transaction, submission).run();
    } catch (ErrnoException e) {
      transaction = begin();
      result = Result.refusal(e.errno());
    }
    new Replies(transaction).keep(submission, result);
    commit(transaction);
    return result;
  }

  /**
   * The clock moves after the entry's commands, so a renewal that waited for a leader still counts.
   */
  private void upkeep(long elapsedMillis) throws IOException {
    Transaction transaction = begin();
    Counters counters = transaction.counters();
    long before = counters.clockMillis;
    counters.clockMillis += elapsedMillis;
    if (counters.clockMillis >= counters.upkeepAtMillis) {
      boolean more = new Orphans(transaction).reclaim(new SessionTable(transaction).expire());
      more |= new Ledger(transaction).forget();
      new SnapshotTable(transaction).expire();
      counters.upkeepAtMillis = more ? 0 : counters.clockMillis + UPKEEP_INTERVAL_MILLIS;
    }
    if (before / CLIENT_SWEEP_MILLIS != counters.clockMillis / CLIENT_SWEEP_MILLIS) {
      new Replies(transaction).expire();
    }
    commit(transaction);
    index = counters.index;
    level = counters.past.level;
  }

  private void commit(Transaction transaction) throws IOException {
    transaction.commit();
    cut.follow(transaction.counters().past.cut);
  }

  private Transaction begin() throws IOException {
    Transaction transaction = new Transaction(store);
    transaction.counters().index++;
    return transaction;
  }
}
