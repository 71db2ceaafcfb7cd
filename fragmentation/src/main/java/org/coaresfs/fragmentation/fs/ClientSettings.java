package org.coaresfs.fragmentation.fs;

import java.time.Duration;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.Coares;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.protocol.transport.Transport;

/**
 * How a client uses a volume.
 *
 * @param patience how long a call waits for a quorum before it fails
 * @param transport may put a layer around the network, such as a delay or a meter
 */
public record ClientSettings(
    Duration patience, ContentSettings content, UnaryOperator<Transport> transport) {
  public static final ClientSettings DEFAULT =
      new ClientSettings(
          Coares.DEFAULT_PATIENCE, ContentSettings.DEFAULT, UnaryOperator.identity());

  public ClientSettings withPatience(Duration newPatience) {
    return new ClientSettings(newPatience, content, transport);
  }

  public ClientSettings withCacheBytes(long bytes) {
    return new ClientSettings(patience, content.withCacheBytes(bytes), transport);
  }

  public ClientSettings withTransport(UnaryOperator<Transport> layer) {
    return new ClientSettings(patience, content, layer);
  }
}
