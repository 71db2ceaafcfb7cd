package org.coaresfs.node.repair;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * How far this node has followed each peer. Losing an update to it only repeats work, so it is not
 * synced.
 *
 * @param configuration the configuration that this node has compared everything in, or -1
 * @param gaps the peers that have forgotten changes which this node never saw
 * @param owed the peers that were away when a block could not be read, and may have it
 */
record Bookmarks(
    long configuration, Map<NodeId, Cursor> cursors, Set<NodeId> gaps, Set<NodeId> owed) {
  private static final int FORMAT = 1;
  private static final Bytes ROW = Bytes.utf8("repair");

  /** A copy that the caller may change. */
  static Bookmarks load(RegisterStore store) throws IOException {
    return store
        .get(ROW)
        .map(row -> Decoder.decode(row, Bookmarks::read))
        .orElseGet(() -> new Bookmarks(-1, new TreeMap<>(), new TreeSet<>(), new TreeSet<>()));
  }

  private static Bookmarks read(Decoder in) {
    in.version("repair's bookmarks", FORMAT);
    long configuration = in.signed();
    Map<NodeId, Cursor> cursors = new TreeMap<>();
    in.list(Configuration.MAX_MEMBERS, each -> Map.entry(NodeId.read(each), Cursor.read(each)))
        .forEach(each -> cursors.put(each.getKey(), each.getValue()));
    return new Bookmarks(configuration, cursors, readPeers(in), readPeers(in));
  }

  private static Set<NodeId> readPeers(Decoder in) {
    return new TreeSet<>(in.list(Configuration.MAX_MEMBERS, NodeId::read));
  }

  /** Writes them if they have changed, so that an idle node leaves its disk alone. */
  void save(RegisterStore store) throws IOException {
    Bytes row =
        new Encoder()
            .u8(FORMAT)
            .signed(configuration)
            .list(
                cursors.entrySet(),
                (each, out) -> each.getValue().write(out.fixed64(each.getKey().value())))
            .list(gaps, NodeId::write)
            .list(owed, NodeId::write)
            .toBytes();
    if (!store.get(ROW).equals(Optional.of(row))) {
      store.write(List.of(RegisterStore.Change.put(ROW, row)));
    }
  }
}
