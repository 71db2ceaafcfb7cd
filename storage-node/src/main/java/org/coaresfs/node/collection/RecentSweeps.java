package org.coaresfs.node.collection;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.time.Scheduler;

/**
 * The blocks that this node deleted in the last moments. Beyond a bound, the oldest are forgotten
 * early. Guarded by this.
 */
final class RecentSweeps {
  private static final int MAX_BLOCKS = 1 << 15;

  /** Longer than repair takes to hear of a write. */
  private static final Duration MEMORY = Duration.ofSeconds(15);

  private final Scheduler scheduler;

  /** When each prefix was swept, oldest first. */
  private final Map<Long, Long> sweptNanos = new LinkedHashMap<>();

  RecentSweeps(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  synchronized void add(BlockId block) {
    sweptNanos.remove(Marks.prefix(block));
    sweptNanos.put(Marks.prefix(block), scheduler.nanoTime());
    if (sweptNanos.size() > MAX_BLOCKS) {
      sweptNanos.remove(sweptNanos.keySet().iterator().next());
    }
  }

  synchronized boolean contains(BlockId block) {
    Long nanos = sweptNanos.get(Marks.prefix(block));
    return nanos != null && scheduler.nanoTime() - nanos < MEMORY.toNanos();
  }
}
