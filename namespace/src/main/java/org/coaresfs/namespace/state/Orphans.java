package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Reclaims inodes without names, once every live session has since reported that it does not have
 * them open.
 */
record Orphans(Transaction transaction) {
  /** Keeps one step short, since reads wait for it. */
  private static final int STEP = 1000;

  /** Takes one step, and says whether there is more to do at once. */
  boolean reclaim(List<SessionTable.Live> sessions) throws IOException {
    Counters counters = transaction.counters();
    long horizon =
        sessions.stream().mapToLong(SessionTable.Live::seenIndex).min().orElse(counters.index - 1);
    if (horizon <= counters.reclaimedIndex) {
      return false;
    }
    List<Store.Row> due =
        counters.orphans == 0
            ? List.of()
            : transaction.scan(
                Table.ORPHANS.key(counters.reclaimedIndex + 1),
                Table.ORPHANS.key(horizon + 1),
                STEP);
    Set<InodeId> open = openAmong(due, sessions);
    for (Store.Row row : due) {
      InodeId inode = new InodeId(Table.second(row.key()));
      transaction.delete(row.key());
      if (open.contains(inode)) {
        transaction.put(Table.ORPHANS.key(counters.index, inode.value()), Bytes.EMPTY);
      } else {
        delete(new Tree(transaction).inode(inode));
      }
    }
    counters.reclaimedIndex =
        due.size() < STEP ? horizon : Table.number(due.get(STEP - 1).key()) - 1;
    return due.size() == STEP;
  }

  List<Orphan> after(Orphan last, int limit) throws IOException {
    long reclaimed = transaction.counters().reclaimedIndex;
    Bytes first =
        last.index() <= reclaimed
            ? Table.ORPHANS.key(reclaimed + 1)
            : Table.ORPHANS.key(last.index(), last.inode().value() + 1);
    return transaction.scan(first, Table.ORPHANS.end(), limit).stream()
        .map(row -> new Orphan(Table.number(row.key()), new InodeId(Table.second(row.key()))))
        .toList();
  }

  private Set<InodeId> openAmong(List<Store.Row> due, List<SessionTable.Live> sessions)
      throws IOException {
    Set<InodeId> open = new HashSet<>();
    if (!due.isEmpty()) {
      Set<Long> candidates =
          due.stream().map(row -> Table.second(row.key())).collect(Collectors.toSet());
      for (SessionTable.Live session : sessions) {
        new SessionTable(transaction)
            .open(session.id()).stream()
                .filter(inode -> candidates.contains(inode.value()))
                .forEach(open::add);
      }
    }
    return open;
  }

  private void delete(Inode inode) throws IOException {
    long number = inode.id.value();
    transaction.delete(Table.INODES.key(number));
    if (transaction.get(Table.LOCKS.key(number)).isPresent()) {
      transaction.delete(Table.LOCKS.key(number));
    }
    new KeptInodes(transaction).reclaimed(inode);
    transaction.counters().inodes--;
    transaction.counters().orphans--;
  }
}
