package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finishes a pending configuration whose driver has died. Members step in by rank, so usually one
 * does; several would only repeat each other. One thread owns it.
 */
public final class Takeover implements Chores.Chore {
  private static final Logger LOG = LoggerFactory.getLogger(Takeover.class);
  private static final Duration TICK = Duration.ofSeconds(1);
  private static final Duration IDLE = Duration.ofSeconds(5);
  private static final int GRACE_TICKS = 3;

  /** Lost files need an administrator, and finding them again is a pass over the whole volume. */
  private static final long LOSS_RETRY_NANOS = TimeUnit.MINUTES.toNanos(10);

  private final NodeId self;
  private final KnownView known;
  private final Peers peers;
  private final Driver driver;

  private int unattendedTicks;
  private long heldUpConfiguration = -1;
  private long heldUpSinceNanos;

  public Takeover(NodeId self, KnownView known, Peers peers, Driver driver) {
    this.self = self;
    this.known = known;
    this.peers = peers;
    this.driver = driver;
  }

  @Override
  public Duration takeTurn() throws IOException {
    View view = known.get();
    boolean unfinished = view.pending().isPresent() && view.contains(self);
    boolean heldUp =
        view.newest().index() == heldUpConfiguration
            && System.nanoTime() - heldUpSinceNanos < LOSS_RETRY_NANOS;
    if (!unfinished || heldUp) {
      unattendedTicks = 0;
      return IDLE;
    }
    List<Optional<NodeReport>> reports = reports(view);
    if (driver.isDriving()
        || reports.stream().flatMap(Optional::stream).anyMatch(NodeReport::driving)) {
      unattendedTicks = 0;
    } else if (++unattendedTicks > GRACE_TICKS * (1 + rank(view, reports))) {
      unattendedTicks = 0;
      finish(Waiter.BLOCKING.await(driver.reconfigurer().readView()));
    }
    return TICK;
  }

  private void finish(View view) throws IOException {
    LOG.info("Finishing configuration {}, which nobody drives", view.newest().index());
    try {
      driver.finish(view, false, AdminListener.SILENT);
    } catch (DataLossException e) {
      heldUpConfiguration = view.newest().index();
      heldUpSinceNanos = System.nanoTime();
      throw e;
    }
  }

  private List<Optional<NodeReport>> reports(View view) throws IOException {
    return Waiter.BLOCKING.await(
        Futures.collect(
            view.members().stream()
                .map(
                    member ->
                        peers
                            .report(member)
                            .handle((report, failure) -> Optional.ofNullable(report)))
                .toList()));
  }

  /** How many members that answer come before this one. */
  private long rank(View view, List<Optional<NodeReport>> reports) {
    int position = view.members().stream().map(Member::id).toList().indexOf(self);
    return reports.stream().limit(position).filter(Optional::isPresent).count();
  }
}
