package org.coaresfs.coares.replica;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's strict registers, copied and then kept from changing until the node leaves its view.
 * Unless the standstill breaks, the copy is therefore what the node held at the very moment at
 * which the next view was decided. Puts wait meanwhile; reads and claims go on.
 *
 * <p>This object's monitor guards its phase. The rows have their own, as reading them takes time.
 */
public final class Standstill implements AutoCloseable {
  private static final int MAX_WAITING = 4096;
  private static final int FULL_BYTES = 512 << 10;

  private enum Phase {
    STILL,
    PASSED,
    BROKEN
  }

  private final View view;
  private final RegisterStore.Snapshot rows;
  private final CompletableFuture<Void> awaited = new CompletableFuture<>();
  private final CompletableFuture<Void> over = new CompletableFuture<>();
  private Phase phase = Phase.STILL;
  private boolean closed;

  Standstill(View view, RegisterStore.Snapshot rows) {
    this.view = view;
    this.rows = rows;
  }

  /** Completes when the first put has to wait. */
  public CompletableFuture<Void> awaited() {
    return awaited.copy();
  }

  /** Serves the puts that wait, on this thread. The copy is lost unless the view has been left. */
  public void giveUp() {
    end(Phase.BROKEN);
  }

  /** The tag of each register's value, or nothing if the copy is lost. */
  public Optional<List<Tag>> tags(List<RegisterKey> keys) throws IOException {
    synchronized (rows) {
      if (isLost()) {
        return Optional.empty();
      }
      List<Tag> tags = new ArrayList<>();
      for (RegisterKey key : keys) {
        tags.add(StrictReplica.tag(rows, view.current().index(), key));
      }
      return Optional.of(tags);
    }
  }

  /**
   * The stored values of the first few registers, which must have values, or nothing if it is lost.
   */
  public Optional<List<Bytes>> values(List<RegisterKey> keys) throws IOException {
    synchronized (rows) {
      if (isLost()) {
        return Optional.empty();
      }
      List<Bytes> values = new ArrayList<>();
      for (int bytes = 0; bytes < FULL_BYTES && values.size() < keys.size(); ) {
        Bytes value = StrictReplica.value(rows, view.current().index(), keys.get(values.size()));
        values.add(value);
        bytes += value.length();
      }
      return Optional.of(values);
    }
  }

  @Override
  public void close() {
    giveUp();
    synchronized (rows) {
      if (!closed) {
        closed = true;
        rows.close();
      }
    }
  }

  /** Whether a put that was sent in the node's view has to wait. */
  synchronized boolean stops(long revision) {
    return phase == Phase.STILL && revision == view.revision();
  }

  /** Completes when a put that was stopped may be tried again. */
  CompletableFuture<Void> turn() {
    awaited.complete(null);
    return over.getNumberOfDependents() < MAX_WAITING
        ? over
        : failedFuture(new NodeException(NodeException.Kind.BUSY, "it is taking a snapshot"));
  }

  void nodeEntered(View entered) {
    if (entered.revision() > view.revision()) {
      end(Phase.PASSED);
    }
  }

  private synchronized boolean isLost() {
    return closed || phase == Phase.BROKEN;
  }

  private void end(Phase next) {
    synchronized (this) {
      phase = phase == Phase.STILL ? next : phase;
    }
    over.complete(null);
  }
}
