package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** Answers one query from the state as it is. */
final class Queries {
  private static final int FULL_PAGE_BYTES = 1 << 20;
  private static final int MAX_PATH_BYTES = 16 << 10;

  private final Transaction transaction;
  private final Tree tree;

  Queries(Transaction transaction) {
    this.transaction = transaction;
    this.tree = new Tree(transaction);
  }

  Bytes answer(Query query) throws IOException {
    if (query instanceof Query.Lookup lookup) {
      return Result.of(tree.inode(tree.existing(lookup.place()).inode()).attributes()::write);
    } else if (query instanceof Query.GetAttributes get) {
      return Result.of(tree.inode(get.inode()).attributes()::write);
    } else if (query instanceof Query.ReadLink link) {
      return bytes(link.inode(), Table.SYMLINKS.key(link.inode().value()), Errno.EINVAL);
    } else if (query instanceof Query.GetXattr get) {
      return bytes(get.inode(), Table.XATTRS.key(get.inode().value(), get.name()), Errno.ENODATA);
    } else if (query instanceof Query.ListDirectory list) {
      return Result.of(list(list)::write);
    } else if (query instanceof Query.OnPast past) {
      return new PastQueries(transaction, tree).answer(past.query());
    } else if (query instanceof Query.TestLock test) {
      Optional<HeldLock> obstacle =
          new LockTable(transaction).of(test.inode()).obstacle(test.wanted());
      return Result.of(out -> out.optional(obstacle, HeldLock::write));
    } else if (query instanceof Query.Reclaimed among) {
      List<InodeId> gone = reclaimed(among.inodes());
      return Result.of(out -> out.list(gone, InodeId::write));
    } else if (query instanceof Query.OrphansAfter next) {
      List<Orphan> page = new Orphans(transaction).after(next.after(), Query.MAX_INODES);
      return Result.of(out -> out.list(page, Orphan::write));
    } else if (query instanceof Query.AnyOfFirstRelease) {
      boolean any =
          new SessionTable(transaction)
              .live().stream().anyMatch(live -> live.id().isOfFirstRelease());
      return Result.of(out -> out.bool(any));
    } else if (query instanceof Query.PathOf of) {
      Optional<Bytes> path = path(of.inode());
      return Result.of(out -> out.optional(path, (bytes, rest) -> rest.bytes(bytes)));
    }
    return Result.of(summary()::write);
  }

  private Bytes bytes(InodeId inode, Bytes key, Errno absent) throws IOException {
    tree.inode(inode);
    Bytes value = transaction.get(key).orElseThrow(() -> new ErrnoException(absent));
    return Result.of(out -> out.bytes(value));
  }

  private Listing list(Query.ListDirectory list) throws IOException {
    long directory = tree.directory(list.directory()).id.value();
    List<Store.Row> rows =
        transaction.scan(
            Table.COOKIES.key(directory, list.after() + 1),
            Table.COOKIES.key(directory, -1),
            list.limit() + 1);
    List<Listing.Entry> entries = new ArrayList<>();
    for (int bytes = 0;
        entries.size() < Math.min(rows.size(), list.limit()) && bytes < FULL_PAGE_BYTES; ) {
      Store.Row row = rows.get(entries.size());
      Decoder in = new Decoder(row.value());
      Attributes attributes = tree.inode(InodeId.read(in)).attributes();
      entries.add(
          new Listing.Entry(in.bytes(Limits.NAME_BYTES), Table.second(row.key()), attributes));
      bytes += attributes.xattrNames().stream().mapToInt(Bytes::length).sum();
    }
    return new Listing(entries, entries.size() < rows.size());
  }

  private List<InodeId> reclaimed(List<InodeId> inodes) throws IOException {
    List<InodeId> gone = new ArrayList<>();
    for (InodeId inode : inodes) {
      if (inode.value() > 0
          && inode.value() <= transaction.counters().lastInode
          && transaction.get(Table.INODES.key(inode.value())).isEmpty()
          && transaction.get(Table.KEPT.key(inode.value())).isEmpty()) {
        gone.add(inode);
      }
    }
    return gone;
  }

  private Optional<Bytes> path(InodeId id) throws IOException {
    Bytes path = Bytes.EMPTY;
    for (InodeId at = id; !at.equals(InodeId.ROOT); ) {
      Optional<Place> place = tree.nameOf(at);
      if (place.isEmpty() || path.length() > MAX_PATH_BYTES) {
        return Optional.empty();
      }
      path = new Encoder().u8('/').raw(place.get().name()).raw(path).toBytes();
      at = place.get().directory();
    }
    return Optional.of(path.isEmpty() ? Bytes.utf8("/") : path);
  }

  private Summary summary() throws IOException {
    View view = Commands.view(transaction).orElseThrow(() -> new ErrnoException(Errno.EIO));
    long acknowledged =
        new SessionTable(transaction)
            .live().stream().mapToLong(SessionTable.Live::epoch).min().orElse(Long.MAX_VALUE);
    Counters counters = transaction.counters();
    return new Summary(
        view,
        counters.index,
        counters.inodes,
        acknowledged,
        counters.reclaimedIndex,
        counters.orphans);
  }
}
