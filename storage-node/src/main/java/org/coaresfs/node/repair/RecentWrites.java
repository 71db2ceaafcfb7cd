package org.coaresfs.node.repair;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.coaresfs.coares.replica.ReplicaListener;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.time.Scheduler;

/**
 * The keys that this node was last written at, in order, so that a peer that was away can ask for
 * just what it missed. A key written again moves to the end. Guarded by this.
 */
final class RecentWrites implements ReplicaListener {
  /** A write this young may still be on its way to the peer, so it is not offered yet. */
  static final Duration SETTLING = Duration.ofSeconds(2);

  /** A register's holding has no tag here; the tag is looked up when a peer asks. */
  private record Write(Holding key, long atNanos) {}

  private final Scheduler scheduler;
  private final int capacity;
  private final long run;
  private final NavigableMap<Long, Write> writes = new TreeMap<>();
  private final Map<Holding, Long> positions = new HashMap<>();
  private long last;
  private long forgotten;

  RecentWrites(Scheduler scheduler, int capacity) {
    this.scheduler = scheduler;
    this.capacity = capacity;
    this.run = scheduler.randomLong();
  }

  @Override
  public void onStrictPut(RegisterKey key, Tag tag) {
    add(new Holding.Register(key, Tag.ZERO));
  }

  @Override
  public void onFragmentPut(BlockId block) {
    add(new Holding.Block(block));
  }

  private synchronized void add(Holding key) {
    Long earlier = positions.put(key, ++last);
    if (earlier != null) {
      writes.remove(earlier);
    }
    writes.put(last, new Write(key, scheduler.nanoTime()));
    if (writes.size() > capacity) {
      Map.Entry<Long, Write> oldest = writes.pollFirstEntry();
      positions.remove(oldest.getValue().key());
      forgotten = oldest.getKey();
    }
  }

  synchronized RepairPage after(Cursor cursor) {
    boolean gap = cursor.run() != run || cursor.position() < forgotten;
    long position = gap ? forgotten : cursor.position();
    long settledNanos = scheduler.nanoTime() - SETTLING.toNanos();
    List<Holding> keys = new ArrayList<>();
    for (Map.Entry<Long, Write> write : writes.tailMap(position, false).entrySet()) {
      if (keys.size() == RepairPage.SIZE || write.getValue().atNanos() - settledNanos > 0) {
        break;
      }
      keys.add(write.getValue().key());
      position = write.getKey();
    }
    return new RepairPage(keys, new Cursor(run, position), gap, keys.size() == RepairPage.SIZE);
  }
}
