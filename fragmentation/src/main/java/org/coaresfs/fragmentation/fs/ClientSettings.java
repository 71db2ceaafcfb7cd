package org.coaresfs.fragmentation.fs;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.Coares;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;
import org.coaresfs.protocol.transport.Transport;

/**
 * How a client uses a volume.
 *
 * @param patience how long a call waits for a quorum before it fails
 * @param transport may put a layer around the network, such as a delay or a meter
 */
public record ClientSettings(
    Duration patience,
    ContentSettings content,
    UnaryOperator<Transport> transport,
    Optional<Credentials> tls) {
  public static final ClientSettings DEFAULT =
      new ClientSettings(
          Coares.DEFAULT_PATIENCE,
          ContentSettings.DEFAULT,
          UnaryOperator.identity(),
          Optional.empty());

  public ClientSettings withPatience(Duration newPatience) {
    return new ClientSettings(newPatience, content, transport, tls);
  }

  public ClientSettings withCacheBytes(long bytes) {
    return new ClientSettings(patience, content.withCacheBytes(bytes), transport, tls);
  }

  public ClientSettings withTransport(UnaryOperator<Transport> layer) {
    return new ClientSettings(patience, content, layer, tls);
  }

  /** Connects with the certificate in this directory, as {@code coaresfs certs client} wrote it. */
  public ClientSettings withTls(Path directory) throws IOException {
    return new ClientSettings(
        patience, content, transport, Optional.of(Credentials.load(directory, Role.CLIENT)));
  }
}
