package org.coaresfs.protocol;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** Where a node listens: a host name or IP address, and the first of its two ports. */
public record Address(String host, int port) {
  public static final int DEFAULT_PORT = 7000;

  private static final int MAX_HOST_BYTES = 255;
  private static final int MAX_PORT = 65_534;
  private static final Pattern HOST = Pattern.compile("[A-Za-z0-9._:%-]{1,255}");
  private static final Pattern TEXT =
      Pattern.compile("(?:\\[([^\\]]+)]|([^:]+|::$))(?::(\\d{1,5}))?");
  private static final Pattern WILDCARD = Pattern.compile("[0.]+|[0:]+");

  public Address {
    if (!HOST.matcher(host).matches()) {
      throw new IllegalArgumentException("'" + host + "' is not a host name or an IP address");
    }
    if (port < 1 || port > MAX_PORT) {
      throw new IllegalArgumentException(
          "port "
              + port
              + " is out of range; a node needs PORT and PORT+1, so use 1 to "
              + MAX_PORT);
    }
  }

  /** Reads {@code HOST:PORT} or {@code [IPV6]:PORT}. Without a port it is the default one. */
  public static Address parse(String text) {
    return parse(text, DEFAULT_PORT);
  }

  public static Address parse(String text, int defaultPort) {
    Matcher parts = TEXT.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address; write HOST:PORT, or [IPV6]:PORT");
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    if (host.chars().allMatch(Character::isDigit)) {
      throw new IllegalArgumentException("'" + text + "' names no host; write HOST:PORT");
    }
    int port = parts.group(3) != null ? Integer.parseInt(parts.group(3)) : defaultPort;
    return new Address(host.toLowerCase(Locale.ROOT), port);
  }

  /** Whether it is 0.0.0.0 or ::, which a node can listen on but nobody can reach it by. */
  public boolean isWildcard() {
    return WILDCARD.matcher(host).matches();
  }

  public static Address read(Decoder in) {
    return new Address(in.string(MAX_HOST_BYTES), in.count(MAX_PORT));
  }

  public void write(Encoder out) {
    out.string(host).varint(port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
