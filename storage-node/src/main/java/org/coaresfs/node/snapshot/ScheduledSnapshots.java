package org.coaresfs.node.snapshot;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.time.Waiter;

/**
 * Takes a snapshot in each period of the schedule, and deletes the oldest of those that it took. A
 * snapshot is named for its period, so a new leader goes on where the last one stopped. Owned by
 * one thread.
 */
public final class ScheduledSnapshots implements Chores.Chore {
  private static final Duration REST = Duration.ofSeconds(5);

  private final Snapshotter snapshots;
  private final Policy policy;
  private final Waiter waiter;
  private final Clock clock;
  private final BooleanSupplier onDuty;

  /** The snapshot and count last seen to. One that is then deleted by hand stays deleted. */
  private final Map<Period, String> done = new EnumMap<>(Period.class);

  /** It works only while {@code onDuty}, which is true on about one node at a time. */
  public ScheduledSnapshots(
      Snapshotter snapshots, Policy policy, Waiter waiter, Clock clock, BooleanSupplier onDuty) {
    this.snapshots = snapshots;
    this.policy = policy;
    this.waiter = waiter;
    this.clock = clock;
    this.onDuty = onDuty;
  }

  @Override
  public Duration takeTurn() throws IOException {
    if (onDuty.getAsBoolean()) {
      String schedule = waiter.await(policy.overview()).settings().snapshots();
      for (Map.Entry<Period, Integer> count :
          SnapshotSchedule.parse(schedule).counts().entrySet()) {
        String name = count.getKey().nameAt(clock.instant());
        String task = name + ":" + count.getValue();
        if (!task.equals(done.get(count.getKey()))) {
          take(name);
          thin(count.getKey(), count.getValue());
          done.put(count.getKey(), task);
        }
      }
    }
    return REST;
  }

  private void take(String name) throws IOException {
    try {
      snapshots.take(name, true, Snapshotter.Progress.SILENT);
    } catch (ErrnoException e) {
      if (e.errno() != Errno.EEXIST) {
        throw new IOException(SnapshotRefusals.explain(e, name), e);
      }
    }
  }

  /** The order is that of the cuts, which no clock can upset. */
  private void thin(Period period, int kept) throws IOException {
    List<SnapshotRecord> own =
        snapshots.list().stream()
            .filter(snapshot -> snapshot.scheduled() && period.owns(snapshot.name()))
            .toList();
    for (SnapshotRecord old : own.subList(0, Math.max(0, own.size() - kept))) {
      try {
        snapshots.delete(old.name());
      } catch (ErrnoException e) {
        if (e.errno() != Errno.ENOENT) {
          throw e;
        }
      }
    }
  }
}
