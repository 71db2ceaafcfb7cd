package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** The snapshots, through the leader. */
record RemoteCatalog(Operations operations) implements Catalog {
  @Override
  public CompletableFuture<View> cut(String name) {
    return named(
        name, Errno.ENAMETOOLONG, () -> operations.submit(new PastCommand.Cut(name), View::read));
  }

  @Override
  public CompletableFuture<?> hold(long revision) {
    return operations.submit(new PastCommand.HoldCut(revision));
  }

  @Override
  public CompletableFuture<List<FrozenRow>> rows(long revision, Bytes after) {
    return operations.ask(
        new PastQuery.FrozenRows(revision, after),
        false,
        in -> in.list(Integer.MAX_VALUE, FrozenRow::read));
  }

  @Override
  public CompletableFuture<?> record(SnapshotRecord snapshot, long base) {
    return operations.submit(new PastCommand.AddSnapshot(snapshot, base));
  }

  @Override
  public CompletableFuture<?> abandon(long revision) {
    return operations.submit(new PastCommand.AbandonCut(revision));
  }

  @Override
  public CompletableFuture<?> delete(String name) {
    return named(name, Errno.ENOENT, () -> operations.submit(new PastCommand.DeleteSnapshot(name)));
  }

  @Override
  public CompletableFuture<SnapshotRecord> find(String name) {
    return named(
        name,
        Errno.ENOENT,
        () -> operations.ask(new PastQuery.FindSnapshot(name), false, SnapshotRecord::read));
  }

  @Override
  public CompletableFuture<List<SnapshotRecord>> after(long revision) {
    return after(revision, false);
  }

  @Override
  public CompletableFuture<List<SnapshotRecord>> provenAfter(long revision) {
    return after(revision, true);
  }

  private CompletableFuture<List<SnapshotRecord>> after(long revision, boolean throughLog) {
    return operations.ask(
        new PastQuery.SnapshotsAfter(revision),
        throughLog,
        in -> in.list(MAX_SNAPSHOTS, SnapshotRecord::read));
  }

  private static <T> CompletableFuture<T> named(
      String name, Errno tooLong, Supplier<CompletableFuture<T>> call) {
    return Bytes.utf8(name).length() > Limits.NAME_BYTES
        ? failedFuture(new ErrnoException(tooLong))
        : call.get();
  }
}
