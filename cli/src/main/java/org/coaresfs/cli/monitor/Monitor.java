package org.coaresfs.cli.monitor;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.fuse.lowlevel.CallListener;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.protocol.security.Credentials;
import org.jspecify.annotations.Nullable;

/** Watches the nodes and the mount of a process. The defaults watch nothing. Thread-safe. */
public interface Monitor extends AutoCloseable {
  /** Puts nothing in the way of any call. */
  Monitor OFF = new Monitor() {};

  /** Takes the port, if one is asked for. Health is "starting" until {@link #ready}. */
  static Monitor open(@Nullable Endpoint endpoint, Optional<Credentials> tls, boolean insecure) {
    return endpoint == null ? OFF : PrometheusMonitor.open(endpoint, tls, insecure);
  }

  /** Starts a node, and watches it. */
  default StorageNode start(NodeSettings settings) throws IOException {
    return StorageNode.start(settings);
  }

  /** The settings for a mount whose requests to the nodes are to be measured. */
  default ClientSettings metered(ClientSettings settings) {
    return settings;
  }

  /** Watches a mount's client, and gives what is to hear of the kernel's calls. */
  default Optional<CallListener> watch(Volume volume) {
    return Optional.empty();
  }

  /** Everything that the process is to run has started. */
  default void ready() {}

  @Override
  default void close() {}
}
