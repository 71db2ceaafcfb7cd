package org.coaresfs.simulator.scenario;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fragmentation.tree.BlockSource;
import org.coaresfs.fragmentation.tree.RowTree;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.state.FrozenNamespace;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.history.Violation;

/**
 * Notes what a power cut of all hosts could have left at the moment that each cut is decided, and
 * holds the snapshot to that: when it is recorded, when it is deleted, and at the end. The running
 * thread owns it.
 */
final class SnapshotLedger {
  private static final Bytes DONE = Result.of(out -> {});

  /** The files by name, and the genesis blocks that each may have. */
  private record Moment(Map<Bytes, Long> names, Map<Long, Set<Bytes>> survivors) {}

  private final Cluster cluster;
  private final NameLedger names;
  private final Witness witness;
  private final Tally tally;
  private final Map<Long, Moment> moments = new HashMap<>();
  private final Map<String, SnapshotRecord> recorded = new LinkedHashMap<>();
  private boolean unrecorded;

  SnapshotLedger(Cluster cluster, NameLedger names, Witness witness, Tally tally) {
    this.cluster = cluster;
    this.names = names;
    this.witness = witness;
    this.tally = tally;
    names.observe(
        (command, result) -> {
          if (command instanceof Command.OnPast past) {
            tookEffect(past.command(), result);
          }
        });
  }

  /** Reads every snapshot from these disks, and gives the blocks that they need. */
  Set<BlockId> requireWhole(Disks disks) {
    Set<BlockId> blocks = new TreeSet<>();
    recorded.values().forEach(snapshot -> blocks.addAll(check(snapshot, disks)));
    return blocks;
  }

  private void tookEffect(PastCommand command, Bytes result) {
    if (command instanceof PastCommand.Cut) {
      CompletableFuture<View> cut = Result.open(result, View::read);
      if (!cut.isCompletedExceptionally()) {
        moments.put(cut.join().revision(), now());
        tally.add("cuts lost", unrecorded ? 1 : 0);
        unrecorded = true;
      }
    } else if (command instanceof PastCommand.AddSnapshot add && result.equals(DONE)) {
      unrecorded = false;
      recorded.put(add.snapshot().name(), add.snapshot());
      check(add.snapshot(), new Disks(cluster.nodes()));
      tally.add("snapshots taken");
      tally.add("snapshots that share pages", add.base() == 0 ? 0 : 1);
    } else if (command instanceof PastCommand.DeleteSnapshot delete && result.equals(DONE)) {
      check(Objects.requireNonNull(recorded.remove(delete.name())), new Disks(cluster.nodes()));
      tally.add("snapshots deleted");
    }
  }

  private Moment now() {
    Moment moment = new Moment(new HashMap<>(), new HashMap<>());
    for (long inode : names.linked()) {
      Set<Bytes> survivors = witness.survivors(inode);
      moment.names().put(names.placeOf(inode).name(), inode);
      moment.survivors().put(inode, survivors);
      tally.add("commits in flight at a cut", survivors.size() - 1L);
    }
    return moment;
  }

  private Set<BlockId> check(SnapshotRecord snapshot, Disks disks) {
    Moment moment = Objects.requireNonNull(moments.get(snapshot.revision()));
    Set<BlockId> blocks = new TreeSet<>();
    BlockSource source =
        part -> {
          blocks.add(part.block());
          return disks.block(part.block()).slice(part.offset(), (int) part.length());
        };
    try {
      SnapshotRoot root = SnapshotRoot.decode(snapshot.root());
      if (!namesIn(root.names(source)).equals(moment.names())) {
        throw new Violation("snapshot", snapshot.name() + " has other names than its cut");
      }
      for (long inode : moment.names().values()) {
        Bytes genesis =
            root.contents(source).get(SnapshotRoot.contentKey(inode)).orElse(Bytes.EMPTY);
        if (!Objects.requireNonNull(moment.survivors().get(inode)).contains(genesis)) {
          throw new Violation(
              "snapshot", snapshot.name() + " has inode " + inode + " as it was not at the cut");
        }
        disks.content(genesis);
        blocks.addAll(disks.blocksOf(genesis));
      }
      return blocks;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** It reads all rows, and so meets all of the tree's blocks. */
  private static Map<Bytes, Long> namesIn(RowTree tree) throws IOException {
    NavigableMap<Bytes, FrozenRow> rows = new TreeMap<>();
    for (RowTree.Row row : tree.scan(Bytes.EMPTY, Bytes.EMPTY, Integer.MAX_VALUE)) {
      rows.put(row.key(), new FrozenRow(row.key(), row.value()));
    }
    FrozenNamespace frozen =
        new FrozenNamespace(
            new FrozenNamespace.Rows() {
              @Override
              public Optional<Bytes> get(Bytes key) {
                return Optional.ofNullable(rows.get(key)).map(FrozenRow::value);
              }

              @Override
              public List<FrozenRow> scan(Bytes from, Bytes to, int limit) {
                return rows.subMap(from, to).values().stream().limit(limit).toList();
              }
            });
    Map<Bytes, Long> found = new HashMap<>();
    for (FrozenNamespace.Entry entry : frozen.list(InodeId.ROOT, Bytes.EMPTY, Integer.MAX_VALUE)) {
      if (frozen.attributes(entry.inode()).isPresent()) {
        found.put(entry.name(), entry.inode().value());
      }
    }
    return found;
  }
}
