package org.coaresfs.node;

import java.io.IOException;
import java.util.function.Consumer;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.store.DataDirectory;
import org.coaresfs.node.store.Stores;
import org.coaresfs.node.work.Throttle;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/**
 * What a node has whether or not it is in a volume.
 *
 * @param takeOut stops the node for a reason that it cannot recover from
 */
record Host(
    NodeSettings settings,
    DataDirectory directory,
    Stores stores,
    Replica replica,
    Ports ports,
    Transport transport,
    Scheduler scheduler,
    Consumer<IOException> takeOut) {
  NodeId id() {
    return replica.id();
  }

  Peers peers() {
    return new Peers(transport);
  }

  Throttle newThrottle() {
    return new Throttle(scheduler, settings.backgroundBytesPerSecond());
  }
}
