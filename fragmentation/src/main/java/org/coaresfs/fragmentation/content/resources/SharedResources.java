package org.coaresfs.fragmentation.content.resources;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.content.Archive;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.FirstRelease;
import org.coaresfs.fragmentation.content.UnsavedVersion;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/**
 * What all files of one client share.
 *
 * @param commitExecutor for commits that nobody waits for
 * @param recutExecutor for cutting fragmented files again
 * @param setAside takes over changes that their file will not get
 */
public record SharedResources(
    ContentSettings settings,
    Coares coares,
    Blocks blocks,
    IndexReader index,
    WriteBudget budget,
    Waiter waiter,
    Scheduler scheduler,
    Clock clock,
    BoundedExecutor commitExecutor,
    BoundedExecutor recutExecutor,
    AtomicLong cacheTokens,
    Consumer<UnsavedVersion> setAside,
    FirstRelease firstRelease,
    Archive archive) {
  public Instant now() {
    return clock.instant();
  }

  /** Fills the buffer from the start of the entries, as far as they reach. */
  public int read(List<Entry> entries, ByteBuffer into) throws IOException {
    return blocks.reader().read(index.extents(entries), into);
  }
}
