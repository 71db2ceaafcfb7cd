package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.Guards;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Enters in history what one command takes away.
 *
 * @param process the number that the command gives for its process, or 0
 */
record Chronicle(Transaction transaction, Tree tree, long client, long process, Instant now) {
  private static final int SEARCH_BY_ALL = 0111;
  private static final Access NOBODY = new Access(0, 0, 0);

  /** What to note with a name that is being given. */
  Optional<Tree.Beginning> beginning() throws IOException {
    PastCounters past = transaction.counters().past;
    return past.keepsHistory()
        ? Optional.of(new Tree.Beginning(origin(), past.next))
        : Optional.empty();
  }

  /** Call it before the inode or its directory is changed. */
  void ended(Place place, Tree.Entry entry, Tenure.Cause cause) throws IOException {
    PastCounters past = transaction.counters().past;
    if (!past.keepsHistory()) {
      return;
    }
    Inode directory = tree.inode(place.directory());
    Tenure.End end =
        new Tenure.End(
            past.next, cause, origin(), process, directory.times.modified(), guards(directory));
    Encoder body = new Encoder(256);
    tree.tenure(place.name(), entry, Optional.of(end)).write(body);
    Series series = Series.of(transaction, place);
    series.add(series.newest(), entry.inode(), now, body.toBytes());
  }

  /** The same version again takes the place of the last, whose writer never got to displace it. */
  void keep(PastCommand.Keep keep) throws IOException {
    PastCounters past = transaction.counters().past;
    Inode inode = tree.inode(keep.inode());
    NameChanges.refuseIf(inode.type != FileType.REGULAR, Errno.EINVAL);
    if (!past.keepsHistory()) {
      return;
    }
    Series series = Series.of(transaction, inode.id);
    Optional<Store.Row> newest = series.newest();
    Optional<Kept> last = newest.map(Kept::of);
    boolean same = last.isPresent() && last.get().digest() == keep.digest();
    Optional<Place> name = tree.nameOf(inode.id);
    String author =
        last.isEmpty()
            ? namer(name)
            : same ? last.get().version().author() : last.get().version().displaced().host();
    Optional<Inode> directory = tree.find(name.map(Place::directory).orElse(inode.parent));
    Guards guards = directory.isPresent() ? guards(directory.get()) : new Guards(NOBODY, List.of());
    Encoder body = new Encoder(256 + keep.genesis().length()).fixed64(keep.digest());
    new KeptVersion(past.next, inode.attributes(), guards, author, origin(), keep.genesis())
        .write(body);
    if (same) {
      series.replace(newest.orElseThrow(), body.toBytes());
    } else {
      series.add(newest, InodeId.NONE, now, body.toBytes());
    }
  }

  /** The body of a version's row. */
  record Kept(long digest, KeptVersion version) {
    static Kept of(Store.Row row) {
      return Decoder.decode(
          Series.Item.of(row.value()).body(), in -> new Kept(in.fixed64(), KeptVersion.read(in)));
    }
  }

  private String namer(Optional<Place> place) throws IOException {
    return place.isEmpty() ? "" : tree.existing(place.get()).beginning().origin().host();
  }

  private Origin origin() throws IOException {
    return new Origin(now, transaction.get(Table.HOSTS.key(client)).map(Bytes::toUtf8).orElse(""));
  }

  private Guards guards(Inode directory) throws IOException {
    Set<Access> above = new LinkedHashSet<>();
    Inode at = directory;
    while (!at.id.equals(InodeId.ROOT)) {
      Optional<Inode> parent = tree.find(at.parent);
      if (parent.isEmpty() || above.size() == Guards.MAX_ABOVE - 1) {
        above.add(NOBODY);
        break;
      }
      at = parent.get();
      if ((at.access.mode() & SEARCH_BY_ALL) != SEARCH_BY_ALL) {
        above.add(at.access);
      }
    }
    return new Guards(directory.access, List.copyOf(above));
  }
}
