package org.coaresfs.node.scrub;

import java.io.IOException;
import java.time.Duration;
import org.coaresfs.node.work.Chores;
import org.coaresfs.node.work.Throttle;

/** Mends the damage that reads have found, soon after they found it. One thread owns it. */
public final class Mender implements Chores.Chore {
  private static final Duration CHECK = Duration.ofSeconds(2);
  private static final Duration RETRY = Duration.ofMinutes(1);

  private final Scrubber scrubber;
  private final Throttle throttle;

  public Mender(Scrubber scrubber, Throttle throttle) {
    this.scrubber = scrubber;
    this.throttle = throttle;
  }

  @Override
  public Duration takeTurn() throws IOException {
    boolean whole =
        scrubber.stores().blocks().totals().damaged() == 0 || scrubber.mendKnownDamage(throttle);
    return whole ? CHECK : RETRY;
  }
}
