package org.coaresfs.fragmentation.testing;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.transport.NodeException;

/** A block store in memory, on which everything counts as synced. */
final class MemoryBlocks implements BlockStore {
  private final NavigableMap<FragmentId, Fragment> fragments = new TreeMap<>();
  private final Map<FragmentId, Long> stamps = new HashMap<>();
  private boolean full;

  synchronized void setFull(boolean isFull) {
    full = isFull;
  }

  synchronized void retain(Set<BlockId> blocks) {
    fragments.keySet().removeIf(id -> !blocks.contains(id.block()));
    stamps.keySet().retainAll(fragments.keySet());
  }

  @Override
  public synchronized void put(FragmentId id, Fragment fragment, long epoch) throws NodeException {
    if (full) {
      throw new NodeException(NodeException.Kind.NO_SPACE, "the disk is full");
    }
    fragments.put(id, new Fragment(fragment.valueLength(), fragment.data().compact()));
    stamps.merge(id, epoch, Math::max);
  }

  @Override
  public synchronized boolean holds(FragmentId id) {
    return fragments.containsKey(id);
  }

  @Override
  public synchronized boolean stamp(FragmentId id, long epoch) {
    return stamps.computeIfPresent(id, (key, old) -> Math.max(old, epoch)) != null;
  }

  @Override
  public synchronized Optional<Fragment> read(FragmentId id, int offset, int length) {
    Fragment whole = fragments.get(id);
    if (whole == null) {
      return Optional.empty();
    }
    int from = Math.min(offset, whole.data().length());
    int count = Math.min(length, whole.data().length() - from);
    return Optional.of(new Fragment(whole.valueLength(), whole.data().slice(from, count)));
  }

  @Override
  public synchronized List<BlockStore.Entry> list(Optional<FragmentId> after, int limit) {
    return after.map(id -> fragments.tailMap(id, false)).orElse(fragments).keySet().stream()
        .limit(limit)
        .map(id -> new BlockStore.Entry(id, stamps.get(id), fragments.get(id).data().length()))
        .toList();
  }

  @Override
  public synchronized boolean delete(FragmentId id, long stampedBefore) {
    if (stamps.getOrDefault(id, Long.MAX_VALUE) >= stampedBefore) {
      return false;
    }
    stamps.remove(id);
    return fragments.remove(id) != null;
  }

  @Override
  public CompletableFuture<Void> sync() {
    return CompletableFuture.completedFuture(null);
  }
}
