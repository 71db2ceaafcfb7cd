package org.coaresfs.node;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.history.Relief;
import org.coaresfs.node.history.Room;
import org.coaresfs.node.store.Space;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;

/** This node's disk, and the way to free it. It has no state of its own. */
record OwnRoom(Host host, KnownView known, Collector collector) implements Relief.Site {
  @Override
  public Optional<Room> room() {
    View view = known.get();
    if (view.pending().isPresent() || !view.contains(host.id())) {
      return Optional.empty();
    }
    Space space = host.stores().space();
    Scheme scheme = view.current().scheme();
    return Optional.of(
        new Room(
            space.totalBytes(),
            space.usableBytes(),
            host.stores().blocks().totals().bytes() + space.indexBytes(),
            space.freeBytes() < view.blockSizes().maxBytes(),
            space.freeBytes() < 2 * space.compactionBytes(),
            (double) scheme.n() / scheme.k() / view.current().members().size()));
  }

  @Override
  public void collect() throws IOException {
    collector.collect(stage -> {});
    host.stores().reclaimAll();
  }
}
