package org.coaresfs.node;

import java.util.Optional;
import org.coaresfs.protocol.View;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices that a volume takes this node, which is in none, for one of its members. That is how a
 * start without the member's disk shows. Its monitor guards the warning.
 */
final class MistakenIdentity {
  private static final Logger LOG = LoggerFactory.getLogger(MistakenIdentity.class);

  private final Host host;
  private Optional<String> warning = Optional.empty();

  MistakenIdentity(Host host) {
    this.host = host;
  }

  /** Hosts have many names, so only the port is compared. */
  synchronized void offered(View view) {
    int port = host.settings().advertised().port();
    if (warning.isEmpty()
        && !view.contains(host.id())
        && view.members().stream().anyMatch(member -> member.address().port() == port)) {
      warning =
          Optional.of(
              "Volume "
                  + view.volume()
                  + " has a member at this address, but "
                  + host.directory().root()
                  + " does not hold its data. First check that its disk is mounted; if it is not,"
                  + " stop this node, mount it and start again. Only if the data is lost, run"
                  + " 'reconfigure --add "
                  + host.settings().advertised()
                  + "' on another member.");
      LOG.warn("{}", warning.get());
    }
  }

  synchronized Optional<String> warning() {
    return warning;
  }
}
