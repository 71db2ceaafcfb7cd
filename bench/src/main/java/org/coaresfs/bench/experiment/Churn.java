package org.coaresfs.bench.experiment;

import java.util.SplittableRandom;
import org.coaresfs.protocol.Scheme;

/** How the paper's reconfigurer chooses the next configuration. */
public enum Churn {
  /** There is no reconfigurer. */
  NONE,
  SAME_DAP,
  RANDOM_DAP,
  /** The other DAP each time, on a random odd number of servers from 3 up. */
  CHANGING_SERVERS;

  /** The next configuration has the scheme's n servers. */
  Scheme next(Scheme now, Setup setup, SplittableRandom random) {
    return switch (this) {
      case NONE, SAME_DAP -> now;
      case RANDOM_DAP -> setup.scheme(random.nextBoolean());
      case CHANGING_SERVERS -> {
        int servers = 3 + 2 * random.nextInt((setup.get(Parameter.SERVERS) - 1) / 2);
        yield setup
            .with(Parameter.SERVERS, servers)
            .with(Parameter.PARITY, 0)
            .scheme(now.isReplicated());
      }
    };
  }
}
