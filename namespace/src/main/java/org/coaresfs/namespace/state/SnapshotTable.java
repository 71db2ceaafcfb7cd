package org.coaresfs.namespace.state;

import static org.coaresfs.namespace.state.NameChanges.refuseIf;

import java.io.IOException;
import java.util.List;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;

/** The snapshots, and the cut that is open. */
record SnapshotTable(Transaction transaction) {
  private static final int PAGE = 256;

  View cut(String name) throws IOException {
    PastCounters past = transaction.counters().past;
    View last = Commands.view(transaction).orElseThrow(() -> new ErrnoException(Errno.EIO));
    checkFree(name);
    refuseIf(last.pending().isPresent(), Errno.EBUSY);
    refuseIf(past.cut != 0, Errno.EAGAIN);
    View next = last.nextRevision();
    transaction.put(Table.VIEW.key(0), next::write);
    past.cut = next.revision();
    hold(past.cut);
    return next;
  }

  void hold(long revision) throws IOException {
    Counters counters = transaction.counters();
    refuseIf(revision == 0 || counters.past.cut != revision, Errno.ESTALE);
    counters.past.cutUntilMillis = counters.clockMillis + Catalog.CUT_TERM.toMillis();
  }

  void abandon(long revision) throws IOException {
    PastCounters past = transaction.counters().past;
    past.cut = past.cut == revision ? 0 : past.cut;
  }

  /** Closes a cut whose driver has fallen silent. */
  void expire() throws IOException {
    Counters counters = transaction.counters();
    if (counters.clockMillis > counters.past.cutUntilMillis) {
      counters.past.cut = 0;
    }
  }

  void add(SnapshotRecord snapshot, long base) throws IOException {
    hold(snapshot.revision());
    refuseIf(base != 0 && transaction.get(Table.SNAPSHOTS.key(base)).isEmpty(), Errno.ESTALE);
    checkFree(snapshot.name());
    transaction.put(Table.SNAPSHOTS.key(snapshot.revision()), snapshot::write);
    transaction.put(key(snapshot.name()), out -> out.varint(snapshot.revision()));
    transaction.counters().past.snapshots++;
    abandon(snapshot.revision());
  }

  void delete(String name) throws IOException {
    transaction.delete(Table.SNAPSHOTS.key(find(name).revision()));
    transaction.delete(key(name));
    transaction.counters().past.snapshots--;
  }

  SnapshotRecord find(String name) throws IOException {
    long revision =
        transaction
            .get(key(name), Decoder::natural)
            .orElseThrow(() -> new ErrnoException(Errno.ENOENT));
    return transaction.get(Table.SNAPSHOTS.key(revision), SnapshotRecord::read).orElseThrow();
  }

  List<SnapshotRecord> after(long revision) throws IOException {
    return transaction.scan(Table.SNAPSHOTS.key(revision + 1), Table.SNAPSHOTS.end(), PAGE).stream()
        .map(row -> Decoder.decode(row.value(), SnapshotRecord::read))
        .toList();
  }

  private void checkFree(String name) throws IOException {
    Limits.checkName(Bytes.utf8(name));
    refuseIf(transaction.get(key(name)).isPresent(), Errno.EEXIST);
    refuseIf(transaction.counters().past.snapshots >= Catalog.MAX_SNAPSHOTS, Errno.EMLINK);
  }

  private static Bytes key(String name) {
    return Table.SNAPSHOT_NAMES.key(0, Bytes.utf8(name));
  }
}
