package org.coaresfs.node.snapshot;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.fragmentation.tree.SnapshotWriter;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.collection.RecentPacks;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes snapshots, from any node. It blocks the calling thread, and has no mutable state. Any
 * number may run at once, and take turns.
 */
public final class Snapshotter {
  private static final Logger LOG = LoggerFactory.getLogger(Snapshotter.class);
  private static final int ATTEMPTS = 10;
  private static final Duration TURN_PATIENCE = Duration.ofMinutes(10);
  private static final Duration ROOM_PAUSE = Duration.ofSeconds(5);

  /** How long a commit may wait for the cut. It grows where the group is too slow for that. */
  private static final int FIRST_STOP_MILLIS = 60;

  /** Hears what the driver is doing, and how many files it has stored. */
  public interface Progress {
    Progress SILENT = (stage, files) -> {};

    void at(String stage, long files);
  }

  private record Order(String name, boolean scheduled, Progress progress) {}

  private final Coares coares;
  private final Transport transport;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private final ConsensusClient consensus;
  private final Catalog catalog;
  private final Clock clock;

  public Snapshotter(
      Coares coares,
      Transport transport,
      Scheduler scheduler,
      Waiter waiter,
      ConsensusClient consensus,
      Clock clock) {
    this.coares = coares;
    this.transport = transport;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.consensus = consensus;
    this.catalog = consensus.catalog();
    this.clock = clock;
  }

  /**
   * Returns once the snapshot is stored. It shows a moment during this call.
   *
   * @throws ErrnoException as {@link Catalog#cut} does, {@code EAGAIN} and {@code EBUSY} only after
   *     a long wait
   */
  public SnapshotRecord take(String name, boolean scheduled, Progress progress) throws IOException {
    Order order = new Order(name, scheduled, progress);
    Backoff backoff = new Backoff(scheduler, Duration.ofMillis(20), Duration.ofSeconds(2));
    long start = scheduler.nanoTime();
    boolean share = true;
    for (int losses = 0; ; waiter.await(scheduler.delay(backoff.next()))) {
      try {
        return attempt(order, share ? base() : Optional.empty(), stopMillis(losses));
      } catch (ErrnoException e) {
        boolean waits = e.errno() == Errno.EAGAIN || e.errno() == Errno.EBUSY;
        if (!waits || scheduler.nanoTime() - start > TURN_PATIENCE.toNanos()) {
          throw e;
        }
        String other = e.errno() == Errno.EAGAIN ? "another snapshot" : "a reconfiguration";
        progress.at("Waiting for " + other, 0);
      } catch (NoSpaceException e) {
        if (!NoSpaceException.isPassing(e)
            || scheduler.nanoTime() - start > TURN_PATIENCE.toNanos()) {
          throw e;
        }
        // History gives way by collection, which an open cut would hold up.
        progress.at("Waiting for room", 0);
        waiter.await(scheduler.delay(ROOM_PAUSE));
      } catch (BlockMissingException | MalformedException e) {
        if (!share) {
          throw new IOException(e.getMessage() + "; run 'scrub', and try again", e);
        }
        LOG.warn("The last snapshot is damaged, so the next shares nothing: {}", e.getMessage());
        share = false;
      } catch (CutLostException e) {
        LOG.debug("A snapshot begins again: {}", e.getMessage());
        if (++losses == ATTEMPTS) {
          throw new IOException(
              "no snapshot was taken: " + e.getMessage() + "; see 'status', and try again", e);
        }
      }
    }
  }

  /** All snapshots, oldest first. */
  public List<SnapshotRecord> list() throws IOException {
    List<SnapshotRecord> all = new ArrayList<>();
    for (List<SnapshotRecord> page = waiter.await(catalog.after(0));
        !page.isEmpty();
        page = waiter.await(catalog.after(all.get(all.size() - 1).revision()))) {
      all.addAll(page);
    }
    return all;
  }

  /** Fails with {@code ENOENT} if there is none of that name. */
  public void delete(String name) throws IOException {
    waiter.await(catalog.delete(name));
  }

  private static int stopMillis(int losses) {
    return Math.min(
        CutMessage.Stand.MAX_PATIENCE_MILLIS, FIRST_STOP_MILLIS << Math.max(0, losses - 1));
  }

  private Optional<SnapshotRecord> base() throws IOException {
    return list().stream()
        .reduce((earlier, later) -> later)
        .filter(last -> SnapshotWriter.isWorthSharing(SnapshotRoot.decode(last.root())));
  }

  private SnapshotRecord attempt(Order order, Optional<SnapshotRecord> base, int stopMillis)
      throws IOException {
    View before = viewToCut(order.name());
    try (StillMembers members = new StillMembers(transport, scheduler, waiter, before)) {
      members.stop(stopMillis);
      Instant time = clock.instant();
      View view = waiter.await(catalog.cut(order.name()));
      members.announce(view);
      coares.knownView().learn(view);
      try (Cut cut = new Cut(catalog, scheduler, waiter, view.revision())) {
        if (view.revision() != before.revision() + 1) {
          throw new CutLostException("the view keeps changing");
        }
        Bytes root = store(cut, members, base, order.progress()).encode();
        SnapshotRecord snapshot =
            new SnapshotRecord(order.name(), view.revision(), time, order.scheduled(), root);
        cut.record(snapshot, base.map(SnapshotRecord::revision).orElse(0L));
        return snapshot;
      }
    } catch (ErrnoException e) {
      throw e.errno() == Errno.ESTALE
          ? new CutLostException("a reconfiguration or a change of leader came between")
          : e;
    }
  }

  /** Refuses what the cut would, before any writer is stopped for it. */
  private View viewToCut(String name) throws IOException {
    try {
      waiter.await(catalog.find(name));
      throw new ErrnoException(Errno.EEXIST);
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ENOENT) {
        throw e;
      }
    }
    // In this order: a member gives up its copy for an earlier view, so that cut must be over.
    View view = waiter.await(consensus.read());
    Overview overview = waiter.await(consensus.policy().overview());
    if (!overview.settings().hasUndo()) {
      throw new ErrnoException(Errno.EOPNOTSUPP);
    } else if (view.pending().isPresent()) {
      throw new ErrnoException(Errno.EBUSY);
    } else if (overview.cutOpen() != 0) {
      throw new ErrnoException(Errno.EAGAIN);
    }
    return view;
  }

  private SnapshotRoot store(
      Cut cut, StillMembers members, Optional<SnapshotRecord> base, Progress progress)
      throws IOException {
    PackStore packs = new PackStore(coares.blocks(), waiter);
    SnapshotWriter writer =
        new SnapshotWriter(
            base.map(last -> SnapshotRoot.decode(last.root())),
            new RecentPacks(id -> waiter.await(coares.blocks().get(id))),
            packs);
    cut.copy(new GenesisReader(members), writer, files -> progress.at("Storing files", files));
    SnapshotRoot root = writer.finish();
    packs.finish(writer.sharedPacks());
    return root;
  }
}
