package org.coaresfs.node;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.security.Credentials;

/**
 * How to run a node.
 *
 * @param listen the node serves clients on this port, and Raft on the next
 * @param advertised the address by which others reach it
 * @param insecure allows an address beyond loopback, although nothing is authenticated or encrypted
 * @param backgroundBytesPerSecond the pace of reconfiguration, repair and commanded scrubs
 * @param registers wraps the register store, for experiments whose values are too large for it
 */
public record NodeSettings(
    Path data,
    Address listen,
    Address advertised,
    boolean insecure,
    long backgroundBytesPerSecond,
    int maxFrameBytes,
    UnaryOperator<RegisterStore> registers,
    Optional<Credentials> tls) {
  public static final long DEFAULT_BACKGROUND_BYTES_PER_SECOND = 100L << 20;

  public NodeSettings {
    if (backgroundBytesPerSecond < 1) {
      throw new IllegalArgumentException("the background rate must be above zero");
    }
  }

  public static NodeSettings of(Path data, Address listen) {
    return new NodeSettings(
        data,
        listen,
        listen,
        false,
        DEFAULT_BACKGROUND_BYTES_PER_SECOND,
        Network.DEFAULT_MAX_FRAME_BYTES,
        UnaryOperator.identity(),
        Optional.empty());
  }

  public NodeSettings withAdvertised(Address address) {
    return new NodeSettings(
        data, listen, address, insecure, backgroundBytesPerSecond, maxFrameBytes, registers, tls);
  }

  public NodeSettings withInsecure(boolean allowed) {
    return new NodeSettings(
        data, listen, advertised, allowed, backgroundBytesPerSecond, maxFrameBytes, registers, tls);
  }

  public NodeSettings withBackgroundRate(long bytesPerSecond) {
    return new NodeSettings(
        data, listen, advertised, insecure, bytesPerSecond, maxFrameBytes, registers, tls);
  }

  public NodeSettings withMaxFrameBytes(int bytes) {
    return new NodeSettings(
        data, listen, advertised, insecure, backgroundBytesPerSecond, bytes, registers, tls);
  }

  public NodeSettings withRegisters(UnaryOperator<RegisterStore> wrapper) {
    return new NodeSettings(
        data, listen, advertised, insecure, backgroundBytesPerSecond, maxFrameBytes, wrapper, tls);
  }

  /** Has both ports take only callers with a certificate of the volume. */
  public NodeSettings withTls(Credentials credentials) {
    return new NodeSettings(
        data,
        listen,
        advertised,
        insecure,
        backgroundBytesPerSecond,
        maxFrameBytes,
        registers,
        Optional.of(credentials));
  }
}
