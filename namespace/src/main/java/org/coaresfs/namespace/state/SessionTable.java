package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.protocol.codec.Decoder;

/** The live sessions. */
record SessionTable(Transaction transaction) {
  /** A session as of its last renewal. */
  record Live(SessionId id, long renewedAtMillis, long seenIndex, long epoch) {}

  void renew(Renewal renewal) throws IOException {
    if (!renewal.first()) {
      require(renewal.session());
    }
    Counters counters = transaction.counters();
    // What was unlinked before a session began can be open under it only if this renewal says so.
    long seenIndex =
        renewal.first() ? counters.index : Math.min(renewal.seenIndex(), counters.index);
    transaction.put(
        Table.SESSIONS.key(renewal.session().value()),
        out -> out.varint(counters.clockMillis).varint(seenIndex).varint(renewal.epoch()));
    transaction.put(
        Table.OPEN.key(renewal.session().value()), out -> out.list(renewal.open(), InodeId::write));
    counters.upkeepAtMillis = 0;
  }

  void require(SessionId session) throws IOException {
    NameChanges.refuseIf(!isAlive(session), Errno.ESTALE);
  }

  boolean isAlive(SessionId session) throws IOException {
    return transaction.get(Table.SESSIONS.key(session.value())).isPresent();
  }

  void end(SessionId session) throws IOException {
    transaction.delete(Table.SESSIONS.key(session.value()));
    transaction.delete(Table.OPEN.key(session.value()));
    new LockTable(transaction).release(session);
  }

  /** Ends the sessions whose term is over, and gives the others. */
  List<Live> expire() throws IOException {
    List<Live> left = new ArrayList<>();
    for (Live session : live()) {
      if (transaction.counters().clockMillis - session.renewedAtMillis()
          > Sessions.TERM.toMillis()) {
        end(session.id());
      } else {
        left.add(session);
      }
    }
    return left;
  }

  List<Live> live() throws IOException {
    return transaction.scan(Table.SESSIONS.key(0), Table.SESSIONS.end(), Integer.MAX_VALUE).stream()
        .map(
            row ->
                Decoder.decode(
                    row.value(),
                    in ->
                        new Live(
                            new SessionId(Table.number(row.key())),
                            in.natural(),
                            in.natural(),
                            in.natural())))
        .toList();
  }

  List<InodeId> open(SessionId session) throws IOException {
    return transaction
        .get(Table.OPEN.key(session.value()), in -> in.list(Renewal.MAX_OPEN, InodeId::read))
        .orElse(List.of());
  }
}
