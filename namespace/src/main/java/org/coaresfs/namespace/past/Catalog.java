package org.coaresfs.namespace.past;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The snapshots, and the one cut that may be open. While it is, no epoch begins. Any other change
 * of the view closes it, as does a driver's silence. Only nodes may make changes. Thread-safe.
 */
public interface Catalog {
  /** How long a cut stays open after it was made or last held, on the clock of sessions. */
  Duration CUT_TERM = Duration.ofSeconds(12);

  int MAX_SNAPSHOTS = 10_000;

  /**
   * Freezes the namespace, and decides a view that differs from the last only in its revision.
   * {@code EEXIST} for a taken name, {@code EMLINK} for one snapshot too many, {@code EAGAIN} while
   * another cut is open, and {@code EBUSY} during a reconfiguration.
   */
  CompletableFuture<View> cut(String name);

  /** Keeps the cut open. {@code ESTALE} if it is closed, as in the next two. */
  CompletableFuture<?> hold(long revision);

  /**
   * The next rows that a snapshot needs, ascending, and none at the end. Begin after {@link
   * Bytes#EMPTY}. Also {@code ESTALE} if the present leader has not kept them.
   */
  CompletableFuture<List<FrozenRow>> rows(long revision, Bytes after);

  /**
   * Closes the cut with its snapshot.
   *
   * @param base the revision of the snapshot whose blocks it reuses, or 0; {@code ESTALE} if gone
   */
  CompletableFuture<?> record(SnapshotRecord snapshot, long base);

  /** Closes the cut without a snapshot, if it is open. */
  CompletableFuture<?> abandon(long revision);

  /** {@code ENOENT} if there is none of that name, as in {@link #find}. */
  CompletableFuture<?> delete(String name);

  CompletableFuture<SnapshotRecord> find(String name);

  /** The next snapshots by revision, and none at the end. */
  CompletableFuture<List<SnapshotRecord>> after(long revision);

  /** The same, read through the log. */
  CompletableFuture<List<SnapshotRecord>> provenAfter(long revision);
}
