package org.coaresfs.cli.monitor;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import java.util.Optional;
import java.util.regex.Pattern;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.security.Credentials;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Where metrics and health are to be served. */
public record Endpoint(Address address) {
  /** For the option of every command that has one. */
  public static final String HELP =
      "Serve /metrics and /health: by HTTP on loopback, and elsewhere by mutual TLS.";

  private static final Pattern WITH_PORT = Pattern.compile("(\\[.+]|[^:]+):\\d+");

  /** Reads the option's value. */
  public static final class Converter implements ITypeConverter<Endpoint> {
    @Override
    public Endpoint convert(String text) {
      try {
        return parse(text);
      } catch (IllegalArgumentException e) {
        throw new TypeConversionException(e.getMessage());
      }
    }
  }

  /** A socket, and the certificate that guards it if it needs one. */
  record Socket(InetSocketAddress address, Optional<Credentials> tls) {}

  /** Reads {@code HOST:PORT}. Unlike a node's address, it has no default port. */
  public static Endpoint parse(String text) {
    if (!WITH_PORT.matcher(text.strip()).matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is no address for metrics; write HOST:PORT, such as 127.0.0.1:9700");
    }
    return new Endpoint(Address.parse(text));
  }

  /** Beyond loopback it takes the process's certificate, or else the word that none is wanted. */
  Socket socket(Optional<Credentials> tls, boolean insecure) {
    InetSocketAddress resolved = resolve();
    if (resolved.getAddress().isLoopbackAddress()) {
      return new Socket(resolved, Optional.empty());
    } else if (tls.isEmpty() && !insecure) {
      throw new Failure(
          "anyone could read the metrics on "
              + address
              + "; use the volume's TLS, serve them on 127.0.0.1, or give --insecure on a network that you trust");
    }
    return new Socket(resolved, tls);
  }

  /** Binds the port and lets go of it, without listening. */
  void requireFree() {
    try (SocketChannel trial = SocketChannel.open()) {
      trial.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(resolve());
    } catch (IOException e) {
      throw refusal(e);
    }
  }

  Failure refusal(IOException cause) {
    return new Failure(
        "cannot serve metrics on "
            + address
            + " ("
            + cause.getMessage()
            + "); give --metrics a free port of this host",
        cause);
  }

  private InetSocketAddress resolve() {
    InetSocketAddress resolved = new InetSocketAddress(address.host(), address.port());
    if (resolved.isUnresolved()) {
      throw new Failure(
          "cannot resolve the host of " + address + "; give --metrics an address of this host");
    }
    return resolved;
  }
}
