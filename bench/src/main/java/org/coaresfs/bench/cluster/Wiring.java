package org.coaresfs.bench.cluster;

import java.time.Duration;
import java.util.function.UnaryOperator;
import org.coaresfs.protocol.transport.Transport;

/**
 * What lies between a client and the nodes.
 *
 * @param delay added to each round trip
 * @param traffic where the bytes are counted
 * @param tap wraps the client's transport, to hold back or fail its calls
 */
public record Wiring(Duration delay, Traffic traffic, UnaryOperator<Transport> tap) {
  public static Wiring delayed(Duration delay, Traffic traffic) {
    return new Wiring(delay, traffic, UnaryOperator.identity());
  }

  public static Wiring direct() {
    return tapped(UnaryOperator.identity());
  }

  public static Wiring tapped(UnaryOperator<Transport> tap) {
    return new Wiring(Duration.ZERO, new Traffic(), tap);
  }
}
