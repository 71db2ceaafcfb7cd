package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.coares.Coares;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/**
 * What all files of one client share.
 *
 * @param commitLanes for commits that nobody waits for
 * @param recutLane for cutting fragmented files again
 */
record Context(
    ContentSettings settings,
    Coares coares,
    Blocks blocks,
    IndexReader index,
    WriteBudget budget,
    Waiter waiter,
    Scheduler scheduler,
    Clock clock,
    Lanes commitLanes,
    Lanes recutLane,
    AtomicLong cacheTokens) {
  Instant now() {
    return clock.instant();
  }

  /** Fills the buffer from the start of the entries, as far as they reach. */
  int read(List<Entry> entries, ByteBuffer into) throws IOException {
    return blocks.reader().read(index.extents(entries), into);
  }
}
