package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.namespace.leases.LeaseId;
import org.coaresfs.namespace.leases.Leases;
import org.coaresfs.namespace.leases.Renewal;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.protocol.codec.Decoder;

/** The live leases. */
record LeaseTable(Transaction transaction) {
  /** A lease as of its last renewal. */
  record Live(LeaseId id, long renewedAtMillis, long seenIndex, long epoch) {}

  void renew(Renewal renewal) throws IOException {
    if (!renewal.first()) {
      require(renewal.lease());
    }
    Counters counters = transaction.counters();
    // What was unlinked before a lease began can be open under it only if this renewal says so.
    long seenIndex =
        renewal.first() ? counters.index : Math.min(renewal.seenIndex(), counters.index);
    transaction.put(
        Table.LEASES.key(renewal.lease().value()),
        out -> out.varint(counters.clockMillis).varint(seenIndex).varint(renewal.epoch()));
    transaction.put(
        Table.OPEN.key(renewal.lease().value()), out -> out.list(renewal.open(), InodeId::write));
    counters.upkeepAtMillis = 0;
  }

  void require(LeaseId lease) throws IOException {
    NameChanges.refuseIf(transaction.get(Table.LEASES.key(lease.value())).isEmpty(), Errno.ESTALE);
  }

  void end(LeaseId lease) throws IOException {
    transaction.delete(Table.LEASES.key(lease.value()));
    transaction.delete(Table.OPEN.key(lease.value()));
    new LockTable(transaction).release(lease);
  }

  /** Ends the leases whose term is over, and gives the others. */
  List<Live> expire() throws IOException {
    List<Live> left = new ArrayList<>();
    for (Live lease : live()) {
      if (transaction.counters().clockMillis - lease.renewedAtMillis() > Leases.TERM.toMillis()) {
        end(lease.id());
      } else {
        left.add(lease);
      }
    }
    return left;
  }

  List<Live> live() throws IOException {
    return transaction.scan(Table.LEASES.key(0), Table.LEASES.end(), Integer.MAX_VALUE).stream()
        .map(
            row ->
                Decoder.decode(
                    row.value(),
                    in ->
                        new Live(
                            new LeaseId(Table.number(row.key())),
                            in.natural(),
                            in.natural(),
                            in.natural())))
        .toList();
  }

  List<InodeId> open(LeaseId lease) throws IOException {
    return transaction
        .get(Table.OPEN.key(lease.value()), in -> in.list(Renewal.MAX_OPEN, InodeId::read))
        .orElse(List.of());
  }
}
