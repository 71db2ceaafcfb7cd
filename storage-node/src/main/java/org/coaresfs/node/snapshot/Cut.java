package org.coaresfs.node.snapshot;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import org.coaresfs.fragmentation.tree.SnapshotWriter;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.state.FrozenNamespace;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** An open cut, which it keeps open until it is closed. Owned by one thread. */
final class Cut implements AutoCloseable {
  private static final Duration HOLD_INTERVAL = Duration.ofSeconds(1);

  private final Catalog catalog;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private final long revision;

  /** Also read by the timer. */
  private volatile boolean over;

  Cut(Catalog catalog, Scheduler scheduler, Waiter waiter, long revision) {
    this.catalog = catalog;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.revision = revision;
    scheduler.schedule(HOLD_INTERVAL, this::hold);
  }

  /** Gives the writer all the names and files of the cut. */
  void copy(GenesisReader contents, SnapshotWriter writer, LongConsumer filesDone)
      throws IOException {
    long files = 0;
    List<FrozenRow> rows = waiter.await(catalog.rows(revision, Bytes.EMPTY));
    while (!rows.isEmpty()) {
      CompletableFuture<List<FrozenRow>> next =
          catalog.rows(revision, rows.get(rows.size() - 1).key());
      List<Long> inodes = new ArrayList<>();
      for (FrozenRow row : rows) {
        writer.name(row.key(), row.value());
        FrozenNamespace.regularFile(row).ifPresent(inodes::add);
      }
      contents.read(inodes, writer::file);
      files += inodes.size();
      filesDone.accept(files);
      rows = waiter.await(next);
    }
  }

  void record(SnapshotRecord snapshot, long base) throws IOException {
    waiter.await(catalog.record(snapshot, base));
    over = true;
  }

  /** If the group does not hear this, the cut ends with its term. */
  @Override
  public void close() {
    if (!over) {
      over = true;
      catalog.abandon(revision);
    }
  }

  /** Should the cut be lost all the same, the next call that needs it fails. */
  private void hold() {
    if (!over) {
      catalog
          .hold(revision)
          .whenComplete((held, failure) -> scheduler.schedule(HOLD_INTERVAL, this::hold));
    }
  }
}
