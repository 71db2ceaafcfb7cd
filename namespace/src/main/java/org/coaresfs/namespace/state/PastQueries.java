package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** Answers one question on settings, snapshots or history. */
record PastQueries(Transaction transaction, Tree tree) {
  private static final int PAGE = 256;

  /** Their rows may be large. */
  private static final int VERSIONS_AT_ONCE = 32;

  private static final int FULL_PAGE_BYTES = 512 << 10;

  private interface Scan {
    List<Store.Row> from(Bytes key, int limit) throws IOException;
  }

  Bytes answer(PastQuery query) throws IOException {
    if (query instanceof PastQuery.Survey) {
      return Result.of(overview()::write);
    } else if (query instanceof PastQuery.FindSnapshot find) {
      return Result.of(new SnapshotTable(transaction).find(find.name())::write);
    } else if (query instanceof PastQuery.SnapshotsAfter after) {
      List<SnapshotRecord> page = new SnapshotTable(transaction).after(after.revision());
      return Result.of(out -> out.list(page, SnapshotRecord::write));
    } else if (query instanceof PastQuery.Tenures of) {
      return result(tenures(of.place(), of.from()), Tenure::write);
    } else if (query instanceof PastQuery.Names of) {
      return result(names(of.directory(), of.after()), Tenure::write);
    } else if (query instanceof PastQuery.Versions of) {
      return versions(of.from(), Series.of(transaction, of.inode())::rows);
    } else if (query instanceof PastQuery.AllVersions all) {
      Bytes first = Collections.max(List.of(all.from(), Table.VERSIONS.key(0)));
      return versions(first, (key, limit) -> transaction.scan(key, Table.VERSIONS.end(), limit));
    } else if (query instanceof PastQuery.KeptAttributes of) {
      return Result.of(inode(of.inode()).attributes()::write);
    } else if (query instanceof PastQuery.KeptLink of) {
      return bytes(of.inode(), Table.SYMLINKS.key(of.inode().value()), Errno.EINVAL);
    } else if (query instanceof PastQuery.KeptXattr of) {
      return bytes(of.inode(), Table.XATTRS.key(of.inode().value(), of.name()), Errno.ENODATA);
    }
    List<InodeId> kept = new ArrayList<>();
    for (InodeId inode : ((PastQuery.KeptAmong) query).inodes()) {
      if (transaction.get(Table.KEPT.key(inode.value())).isPresent()) {
        kept.add(inode);
      }
    }
    return Result.of(out -> out.list(kept, InodeId::write));
  }

  private Overview overview() throws IOException {
    PastCounters past = transaction.counters().past;
    return new Overview(
        PastCommands.settings(transaction),
        transaction.get(PastCommands.USAGE, Usage::read),
        past.snapshots,
        past.entries,
        past.oldest,
        past.next,
        past.due,
        new Ledger(transaction).agesAt(),
        past.cut,
        past.horizon);
  }

  private Page<Tenure> tenures(Place place, Bytes from) throws IOException {
    Optional<Tree.Entry> present = tree.entry(place);
    Page<Tenure> ended = page(from, Series.of(transaction, place)::rows, PAGE, PastQueries::tenure);
    if (present.isEmpty() || !from.isEmpty()) {
      return ended;
    }
    List<Tenure> all = new ArrayList<>(ended.items());
    all.add(0, tree.tenure(place.name(), present.get(), Optional.empty()));
    return new Page<>(all, ended.next());
  }

  /** Both tables are read from the name that follows, so a long series costs one step. */
  private Page<Tenure> names(InodeId directory, Bytes after) throws IOException {
    List<Tenure> found = new ArrayList<>();
    Bytes last = after;
    for (int bytes = 0; found.size() < PAGE && bytes < FULL_PAGE_BYTES; ) {
      Optional<Tenure> next = nameAfter(directory.value(), last);
      if (next.isEmpty()) {
        return new Page<>(found, Optional.empty());
      }
      found.add(next.get());
      last = next.get().name();
      bytes += next.get().attributes().xattrNames().stream().mapToInt(Bytes::length).sum();
    }
    return new Page<>(found, Optional.of(last));
  }

  private Optional<Tenure> nameAfter(long directory, Bytes name) throws IOException {
    Bytes above = new Encoder().raw(name).u8(1).toBytes();
    Optional<Tenure> ended =
        transaction
            .scan(Table.TENURES.key(directory, above), Table.TENURES.key(directory + 1), 1)
            .stream()
            .findFirst()
            .map(PastQueries::tenure);
    List<Store.Row> present =
        transaction.scan(Table.NAMES.key(directory, above), Table.NAMES.key(directory + 1), 1);
    if (present.isEmpty()) {
      return ended;
    }
    Bytes held = Table.name(present.get(0).key());
    if (ended.isPresent() && ended.get().name().compareTo(held) < 0) {
      return ended;
    }
    Tree.Entry entry = Decoder.decode(present.get(0).value(), Tree.Entry::read);
    return Optional.of(tree.tenure(held, entry, Optional.empty()));
  }

  private static Bytes versions(Bytes from, Scan scan) throws IOException {
    return result(
        page(from, scan, VERSIONS_AT_ONCE, row -> Chronicle.Kept.of(row).version()),
        KeptVersion::write);
  }

  private static <T> Page<T> page(Bytes from, Scan scan, int atOnce, Function<Store.Row, T> item)
      throws IOException {
    List<T> items = new ArrayList<>();
    long bytes = 0;
    Bytes next = from;
    while (true) {
      List<Store.Row> rows = scan.from(next, atOnce + 1);
      for (Store.Row row : rows.subList(0, Math.min(atOnce, rows.size()))) {
        if (items.size() == Limits.PAGE_ENTRIES - 1 || bytes >= FULL_PAGE_BYTES) {
          return new Page<>(items, Optional.of(row.key()));
        }
        items.add(item.apply(row));
        bytes += row.value().length();
      }
      if (rows.size() <= atOnce) {
        return new Page<>(items, Optional.empty());
      }
      next = rows.get(atOnce).key();
    }
  }

  private static <T> Bytes result(Page<T> page, BiConsumer<T, Encoder> item) {
    return Result.of(out -> page.write(out, item));
  }

  static Tenure tenure(Store.Row row) {
    return Decoder.decode(Series.Item.of(row.value()).body(), Tenure::read);
  }

  private Inode inode(InodeId id) throws IOException {
    Optional<Inode> kept = new KeptInodes(transaction).find(id);
    return kept.isPresent() ? kept.get() : tree.inode(id);
  }

  private Bytes bytes(InodeId inode, Bytes key, Errno absent) throws IOException {
    inode(inode);
    Bytes value = transaction.get(key).orElseThrow(() -> new ErrnoException(absent));
    return Result.of(out -> out.bytes(value));
  }
}
