package org.coaresfs.coares.replica;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;

/**
 * The view that a node is in, and its snapshot for that view's epoch. Work in a view shares the
 * lock and a change of view takes it alone, so nothing of an older view happens once a newer one is
 * known.
 */
final class ViewState {
  /** Work that needs the view to stay as it is. */
  interface Work<T> {
    T run(Optional<View> view) throws IOException;
  }

  /** The registers as they were when the node entered the view's epoch. */
  record EpochSnapshot(View view, RegisterStore.Snapshot rows) {}

  private final NodeId self;
  private final RegisterStore store;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private volatile Optional<View> view;
  private volatile CompletableFuture<Void> synced = completedFuture(null);
  private Optional<EpochSnapshot> snapshot = Optional.empty();

  ViewState(NodeId self, RegisterStore store) throws IOException {
    this.self = self;
    this.store = store;
    this.view = Table.VIEW.get(store, 0, Bytes.EMPTY, View::read);
  }

  Optional<View> view() {
    return view;
  }

  /** Completes when the view that the caller has seen is on disk. */
  CompletableFuture<Void> synced() {
    return synced;
  }

  /** Only for use within {@link #during}. */
  Optional<EpochSnapshot> snapshot() {
    return snapshot;
  }

  <T> T during(Work<T> work) throws IOException {
    lock.readLock().lock();
    try {
      return work.run(view);
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Does the work while no other is under way. */
  <T> T alone(Work<T> work) throws IOException {
    lock.writeLock().lock();
    try {
      return work.run(view);
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** Moves to the view if it is newer, and says whether it was. */
  boolean learn(View heard) throws IOException {
    if (!isNews(heard)) {
      return false;
    }
    lock.writeLock().lock();
    try {
      if (!isNews(heard)) {
        return false;
      }
      store.write(List.of(Table.VIEW.put(0, Bytes.EMPTY, heard::write)));
      if (heard.epoch() > view.map(View::epoch).orElse(0L)) {
        releaseSnapshot(Long.MAX_VALUE);
        snapshot = Optional.of(new EpochSnapshot(heard, store.snapshot()));
      }
      synced = store.sync();
      view = Optional.of(heard);
      return true;
    } finally {
      lock.writeLock().unlock();
    }
  }

  private boolean isNews(View heard) throws NodeException {
    Optional<View> known = view;
    if (known.isEmpty() ? !heard.contains(self) : !known.get().volume().equals(heard.volume())) {
      throw new NodeException(
          NodeException.Kind.WRONG_VOLUME,
          "it is no member of volume "
              + heard.volume()
              + known.map(own -> " but of " + own.volume()).orElse(""));
    }
    return heard.revision() > known.map(View::revision).orElse(0L);
  }

  void releaseSnapshot(long upToEpoch) {
    lock.writeLock().lock();
    try {
      if (snapshot.isPresent() && snapshot.get().view().epoch() <= upToEpoch) {
        snapshot.get().rows().close();
        snapshot = Optional.empty();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
