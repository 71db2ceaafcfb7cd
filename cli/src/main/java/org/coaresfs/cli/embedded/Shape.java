package org.coaresfs.cli.embedded;

import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.Scheme;

/**
 * What the user asked of the volume. What is not given is chosen for a new one, and kept by an old.
 */
public record Shape(Optional<Integer> nodes, Optional<Scheme> scheme) {
  private static final int USUAL_NODES = 3;

  public Shape {
    if (nodes.isPresent() && (nodes.get() < 1 || nodes.get() > Scheme.MAX_WIDTH)) {
      throw Failure.usage(
          "--nodes " + nodes.get() + " is out of range; give 1 to " + Scheme.MAX_WIDTH);
    }
    if (nodes.isPresent() && scheme.isPresent() && scheme.get().n() > nodes.get()) {
      throw Failure.usage(
          "%1$s needs %2$d nodes; give --nodes %2$d or a narrower scheme"
              .formatted(scheme.get(), scheme.get().n()));
    }
  }

  int nodesOfNewVolume() {
    return nodes.orElse(Math.max(USUAL_NODES, scheme.map(Scheme::n).orElse(0)));
  }

  Scheme schemeOfNewVolume() {
    return scheme.orElse(Scheme.replica(Math.min(USUAL_NODES, nodesOfNewVolume())));
  }
}
