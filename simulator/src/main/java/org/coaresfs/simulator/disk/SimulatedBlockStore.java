package org.coaresfs.simulator.disk;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.simulator.time.EventLoop;

/** A block store that outlives its node's crashes, and can fill up. The running thread owns it. */
public final class SimulatedBlockStore implements BlockStore {
  private record Held(Fragment fragment, long stamp) {}

  private final NavigableMap<FragmentId, Held> fragments = new TreeMap<>();
  private final WriteCache cache;
  private boolean full;

  public SimulatedBlockStore(EventLoop loop) {
    this.cache = new WriteCache(loop);
  }

  /** Sets how long a sync takes at most, apart from the odd slow one. */
  public void setUsualSync(Duration longest) {
    cache.setUsualSync(longest);
  }

  /** Cuts the power. */
  public void crash() {
    cache.crash();
  }

  /** A full store takes no new fragment, and does everything else. */
  public void setFull(boolean full) {
    this.full = full;
  }

  /** Every fragment that is held, ascending. */
  public List<FragmentId> ids() {
    return List.copyOf(fragments.keySet());
  }

  /** What is held of one block. */
  public Map<FragmentId, Fragment> fragmentsOf(BlockId block) {
    Map<FragmentId, Fragment> found = new TreeMap<>();
    FragmentId last = new FragmentId(block, Scheme.MAX_WIDTH, Scheme.MAX_WIDTH - 1);
    fragments
        .subMap(new FragmentId(block, 1, 0), true, last, true)
        .forEach((id, held) -> found.put(id, held.fragment()));
    return found;
  }

  @Override
  public void put(FragmentId id, Fragment fragment, long epoch) throws NodeException {
    if (stamp(id, epoch)) {
      return;
    }
    if (full) {
      throw new NodeException(NodeException.Kind.NO_SPACE, "the disk is full");
    }
    fragments.put(id, new Held(fragment, epoch));
    cache.changed(() -> fragments.remove(id));
  }

  @Override
  public boolean holds(FragmentId id) {
    return fragments.containsKey(id);
  }

  @Override
  public boolean stamp(FragmentId id, long epoch) {
    Held held = fragments.get(id);
    if (held != null && held.stamp() < epoch) {
      fragments.put(id, new Held(held.fragment(), epoch));
      cache.changed(() -> fragments.put(id, held));
    }
    return held != null;
  }

  @Override
  public Optional<Fragment> read(FragmentId id, int offset, int length) {
    return Optional.ofNullable(fragments.get(id))
        .map(Held::fragment)
        .map(
            whole -> {
              int from = Math.min(offset, whole.data().length());
              int count = Math.min(length, whole.data().length() - from);
              return new Fragment(whole.valueLength(), whole.data().slice(from, count));
            });
  }

  @Override
  public List<Entry> list(Optional<FragmentId> after, int limit) {
    List<Entry> entries = new ArrayList<>();
    for (Map.Entry<FragmentId, Held> each :
        after.map(id -> fragments.tailMap(id, false)).orElse(fragments).entrySet()) {
      if (entries.size() == limit) {
        break;
      }
      Held held = each.getValue();
      entries.add(new Entry(each.getKey(), held.stamp(), held.fragment().data().length()));
    }
    return entries;
  }

  @Override
  public boolean delete(FragmentId id, long stampedBefore) {
    Held held = fragments.get(id);
    if (held == null || held.stamp() >= stampedBefore) {
      return false;
    }
    fragments.remove(id);
    cache.changed(() -> fragments.put(id, held));
    return true;
  }

  @Override
  public CompletableFuture<Void> sync() {
    return cache.sync();
  }
}
