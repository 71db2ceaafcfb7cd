package org.coaresfs.simulator.disk;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.time.EventLoop;

/** A register store that outlives its node's crashes. The running thread owns it. */
public final class SimulatedRegisterStore implements RegisterStore {
  private record Copy(NavigableMap<Bytes, Bytes> rows) implements Snapshot {
    @Override
    public Optional<Bytes> get(Bytes key) {
      return Optional.ofNullable(rows.get(key));
    }

    @Override
    public List<Bytes> keys(Bytes from, Bytes to, int limit) {
      List<Bytes> keys = new ArrayList<>();
      for (Bytes key : rows.tailMap(from, true).keySet()) {
        if (keys.size() == limit || key.compareTo(to) >= 0) {
          break;
        }
        keys.add(key);
      }
      return keys;
    }

    @Override
    public void close() {
      rows.clear();
    }
  }

  private final NavigableMap<Bytes, Bytes> rows = new TreeMap<>();
  private final Copy live = new Copy(rows);
  private final WriteCache cache;
  private boolean honest = true;

  public SimulatedRegisterStore(EventLoop loop) {
    this.cache = new WriteCache(loop);
  }

  /** Sets how long a sync takes at most, apart from the odd slow one. */
  public void setUsualSync(Duration longest) {
    cache.setUsualSync(longest);
  }

  /** Breaks the contract, as a disk with a volatile cache does, to see that runs notice. */
  public void answerSyncsEarly() {
    honest = false;
  }

  /** Cuts the power. */
  public void crash() {
    cache.crash();
  }

  @Override
  public Optional<Bytes> get(Bytes key) {
    return live.get(key);
  }

  @Override
  public List<Bytes> keys(Bytes from, Bytes to, int limit) {
    return live.keys(from, to, limit);
  }

  @Override
  public void write(List<Change> changes) {
    Deque<Change> reversals = new ArrayDeque<>();
    for (Change change : changes) {
      reversals.push(new Change(change.key(), get(change.key())));
      apply(change);
    }
    cache.changed(() -> reversals.forEach(this::apply));
  }

  private void apply(Change change) {
    change
        .value()
        .ifPresentOrElse(value -> rows.put(change.key(), value), () -> rows.remove(change.key()));
  }

  @Override
  public CompletableFuture<Void> sync() {
    CompletableFuture<Void> synced = cache.sync();
    return honest ? synced : completedFuture(null);
  }

  @Override
  public Snapshot snapshot() {
    return new Copy(new TreeMap<>(rows));
  }
}
