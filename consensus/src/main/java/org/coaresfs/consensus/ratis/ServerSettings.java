package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.security.Credentials;

/**
 * What a node gives its Raft server.
 *
 * @param directory where it keeps its files; its owner is the owner of a new volume's root
 *     directory
 * @param listen where Ratis listens: the port after the node's own
 * @param snapshotEntries how many log entries may follow a snapshot before the next is taken
 * @param diskFull while true, a leader refuses the commands that take more space
 * @param onFailure hears of a fault after which the node must not go on
 * @param tls with these, Ratis speaks only to those who show a node's certificate
 */
public record ServerSettings(
    NodeId self,
    Path directory,
    InetSocketAddress listen,
    long snapshotEntries,
    BooleanSupplier diskFull,
    Consumer<IOException> onFailure,
    Optional<Credentials> tls) {
  public static final long DEFAULT_SNAPSHOT_ENTRIES = 20_000;

  Path logDirectory() {
    return directory.toAbsolutePath().resolve("log");
  }
}
