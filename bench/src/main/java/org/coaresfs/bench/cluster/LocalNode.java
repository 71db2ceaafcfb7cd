package org.coaresfs.bench.cluster;

import java.io.IOException;
import java.net.BindException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.protocol.Address;

/** A real storage node in this process, on a loopback port. */
record LocalNode(Address address, StorageNode node, CoverableRows rows) {
  /** Below the ports that Linux gives to outgoing connections. */
  private static final int FIRST_PORT = 10_000;

  private static final int PORT_PAIRS = 4000;
  private static final int MAX_PORT_TRIES = 20;

  /** The paper's reconfigurer is not throttled. */
  private static final long UNTHROTTLED = 1L << 40;

  static LocalNode start(Path directory, Executor syncer) throws IOException {
    Path values = Files.createDirectories(directory.resolve("values"));
    AtomicReference<CoverableRows> rows = new AtomicReference<>();
    for (int tries = 1; ; tries++) {
      Address address =
          new Address(
              "127.0.0.1", FIRST_PORT + 2 * ThreadLocalRandom.current().nextInt(PORT_PAIRS));
      NodeSettings settings =
          NodeSettings.of(directory.resolve("data"), address)
              .withBackgroundRate(UNTHROTTLED)
              .withMaxFrameBytes(LocalCluster.MAX_FRAME_BYTES)
              .withRegisters(
                  store -> rows.updateAndGet(none -> new CoverableRows(store, values, syncer)));
      try {
        StorageNode node = StorageNode.start(settings);
        return new LocalNode(address, node, Objects.requireNonNull(rows.get()));
      } catch (IOException e) {
        if (!(e.getCause() instanceof BindException) || tries == MAX_PORT_TRIES) {
          throw e;
        }
      }
    }
  }
}
